/* A mesh as one VTK unstructured grid, with a pixel or a voxel for each active cell. Every version
 * of ParaView reads that, and it needs no HDF5. Each array is streamed by a visit of its own. */
#include "core/traps.h"
#include "io/ranks.h"

#include <math.h>
#include <string.h>

enum { SIDE = AWC_MESH_TILE + 1, HALF = AWC_MESH_TILE / 2, VTK_PIXEL = 8, VTK_VOXEL = 11 };

typedef enum array { COUNTS, POINTS, CONNECTIVITY, OFFSETS, TYPES, LEVELS, FIELD } array;

typedef struct request {
    awc_mesh *mesh;
    const char *const *names;
    double time;
    int dimension, fields;
    double high[3];
} request;

typedef struct pass {
    const request *asked;
    FILE *stream;
    array part;
    int64_t points, cells; /* so far */
} pass;

/* A tile's cells along each axis. The last one takes its far corners from the halo, unless the
 * tile ends on the domain's side. */
static void count_cells(const request *asked, const awc_mesh_tile *tile, int cells[3]) {
    cells[2] = 1;
    for (int a = 0; a < asked->dimension; a++)
        cells[a] = tile->count[a] -
                   (tile->origin[a] + (tile->count[a] - 0.5) * tile->spacing[a] > asked->high[a]);
}

static void put_points(const pass *work, const awc_mesh_tile *tile, const int size[3]) {
    for (int k = 0; k < size[2]; k++)
        for (int j = 0; j < size[1]; j++) {
            if (work->part == FIELD) {
                fwrite(tile->in[0] + j * tile->in_stride[1] + k * tile->in_stride[2],
                       sizeof(double), (size_t)size[0], work->stream);
                continue;
            }
            double row[SIDE][3];
            for (int i = 0; i < size[0]; i++) {
                row[i][0] = tile->origin[0] + i * tile->spacing[0];
                row[i][1] = tile->origin[1] + j * tile->spacing[1];
                row[i][2] = tile->origin[2] + k * tile->spacing[2];
            }
            fwrite(row, sizeof *row, (size_t)size[0], work->stream);
        }
}

static void put_cell(const pass *work, int level, int64_t first, const int size[3]) {
    const int corners = 1 << work->asked->dimension;
    if (work->part == CONNECTIVITY) {
        int64_t points[8];
        for (int c = 0; c < corners; c++)
            points[c] = first + (c & 1) + size[0] * ((c >> 1 & 1) + size[1] * (c >> 2));
        fwrite(points, sizeof *points, (size_t)corners, work->stream);
    } else if (work->part == OFFSETS) {
        fwrite(&(int64_t){(work->cells + 1) * corners}, sizeof(int64_t), 1, work->stream);
    } else if (work->part == TYPES || work->part == LEVELS) {
        putc(work->part == LEVELS ? level : corners == 4 ? VTK_PIXEL : VTK_VOXEL, work->stream);
    }
}

static int put_tile(const awc_mesh_tile *tile, void *user) {
    pass *work = user;
    int cells[3] = {0, 0, 0};
    count_cells(work->asked, tile, cells);
    if (cells[0] * cells[1] * cells[2] == 0)
        return 0;
    const int size[3] = {cells[0] + 1, cells[1] + 1, cells[2] + (work->asked->dimension == 3)};
    if (work->part == POINTS || work->part == FIELD) {
        put_points(work, tile, size);
        return 0;
    }
    for (int k = 0; k < cells[2]; k++)
        for (int j = 0; j < cells[1]; j++)
            for (int i = 0; i < cells[0]; i++) {
                if (tile->covered >> (i / HALF + j / HALF * 2 + k / HALF * 4) & 1)
                    continue;
                put_cell(work, tile->level, work->points + i + size[0] * (j + size[1] * k), size);
                work->cells++;
            }
    work->points += size[0] * size[1] * size[2];
    return 0;
}

static uint64_t bytes_of(const pass *counted, array part) {
    const int64_t corners = (int64_t)1 << counted->asked->dimension;
    const int64_t bytes[] = {
        [POINTS] = 24 * counted->points, [CONNECTIVITY] = 8 * corners * counted->cells,
        [OFFSETS] = 8 * counted->cells,  [TYPES] = counted->cells,
        [LEVELS] = counted->cells,       [FIELD] = 8 * counted->points};
    return (uint64_t)bytes[part];
}

static void declare(const pass *counted, array part, const char *name, uint64_t *offset) {
    static const char *const types[] = {
        [POINTS] = "Float64", [CONNECTIVITY] = "Int64", [OFFSETS] = "Int64",
        [TYPES] = "UInt8",    [LEVELS] = "UInt8",       [FIELD] = "Float64"};
    fprintf(counted->stream,
            "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
            "offset=\"%" PRIu64 "\"/>\n",
            types[part], name, part == POINTS ? 3 : 1, *offset);
    *offset += sizeof(uint64_t) + bytes_of(counted, part);
}

static const char *name_of(const request *asked, int field, char room[32]) {
    snprintf(room, 32, "field%d", field);
    return asked->names ? asked->names[field] : room;
}

static void put_header(const pass *counted) {
    const request *asked = counted->asked;
    FILE *stream = counted->stream;
    uint64_t offset = 0;
    char room[32];
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n"
            "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
            "format=\"ascii\">%.17g</DataArray>\n</FieldData>\n"
            "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n<Points>\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", asked->time,
            counted->points, counted->cells);
    declare(counted, POINTS, "Points", &offset);
    fputs("</Points>\n<Cells>\n", stream);
    declare(counted, CONNECTIVITY, "connectivity", &offset);
    declare(counted, OFFSETS, "offsets", &offset);
    declare(counted, TYPES, "types", &offset);
    fputs("</Cells>\n<CellData>\n", stream);
    declare(counted, LEVELS, "level", &offset);
    fprintf(stream, "</CellData>\n<PointData Scalars=\"%s\">\n", name_of(asked, 0, room));
    for (int field = 0; field < asked->fields; field++)
        declare(counted, FIELD, name_of(asked, field, room), &offset);
    fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_",
          stream);
}

static awc_status put_snapshot(FILE *stream, const void *subject) {
    const request *asked = subject;
    pass counted = {asked, stream, COUNTS, 0, 0};
    AWC_TRY(awc_mesh_visit(asked->mesh, 0, 0, put_tile, &counted));
    put_header(&counted);
    for (int n = POINTS; n < FIELD + asked->fields; n++) {
        pass work = {asked, stream, n < FIELD ? (array)n : FIELD, 0, 0};
        fwrite(&(uint64_t){bytes_of(&counted, work.part)}, sizeof(uint64_t), 1, stream);
        AWC_TRY(
            awc_mesh_visit(asked->mesh, n < FIELD ? 0 : n - FIELD, n >= FIELD, put_tile, &work));
    }
    fputs("\n</AppendedData>\n</VTKFile>\n", stream);
    return AWC_OK;
}

static bool is_plain(const char *name) {
    bool plain = name && *name;
    for (; plain && *name; name++)
        plain = *name >= ' ' && *name <= '~' && !strchr("<>&\"", *name);
    return plain;
}

awc_status awc_io_write_mesh_snapshot(const char *path, awc_mesh *mesh, const char *const *names,
                                      double time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_FINITE(time);
    double dimension = 0, fields = 0, low[3];
    AWC_TRY(awc_mesh_get_statistic(mesh, AWC_MESH_DIMENSION, &dimension));
    AWC_TRY(awc_mesh_get_statistic(mesh, AWC_MESH_FIELDS, &fields));
    request asked = {mesh, names, time, (int)dimension, (int)fields, {0}};
    AWC_TRY(awc_mesh_get_domain(mesh, low, asked.high));
    for (int field = 0; field < asked.fields && names; field++) {
        AWC_REQUIRE(is_plain(names[field]),
                    "names[%d] must be printable ASCII, not empty, and without <, >, & or \"",
                    field);
        for (int other = 0; other < field; other++)
            AWC_REQUIRE(strcmp(names[field], names[other]) != 0,
                        "names[%d] and names[%d] are both '%s'; they must differ", other, field,
                        names[field]);
    }
    return awc_io_replace_on_all((awc_io_source){.mesh = mesh}, path, AWC_IO_QUICK, put_snapshot,
                                 &asked);
}
