/** @file
 * C++17: checkpoints through binary streams. See awc.hpp.
 */
#ifndef AWC_STREAM_HPP
#define AWC_STREAM_HPP

#include "awc/core.hpp"

#include <istream>
#include <ostream>

/** @cond */
namespace awc::detail {

inline int put(const void *bytes, size_t size, void *user) noexcept {
    std::ostream &stream = *static_cast<std::ostream *>(user);
    return guard<int>(1, [&] {
        return !stream.write(static_cast<const char *>(bytes), static_cast<std::streamsize>(size));
    });
}

inline void flush(std::ostream &stream) {
    if (!stream.flush())
        throw Error(AWC_ERROR_IO, "writing the checkpoint failed");
}

inline int64_t fetch(void *bytes, size_t size, void *user) noexcept {
    std::istream &stream = *static_cast<std::istream *>(user);
    return guard<int64_t>(-1, [&] {
        stream.read(static_cast<char *>(bytes), static_cast<std::streamsize>(size));
        return stream || stream.eof() ? stream.gcount() : -1;
    });
}

} // namespace awc::detail
/** @endcond */

#endif
