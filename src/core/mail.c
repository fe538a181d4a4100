#include "core/mail.h"
#include "core/memory.h"
#include "core/status.h"

#include <limits.h>
#include <string.h>

awc_mail awc_mail_open(const awc_context *context) {
    const int ranks = context->ranks->count;
    awc_mail mail = {.context = context,
                     .out = awc_alloc(context, 2 * (int64_t)ranks, sizeof *mail.out),
                     .counts = awc_alloc(context, ranks, sizeof *mail.counts)};
    mail.in = mail.out ? mail.out + ranks : NULL;
    mail.status = mail.out && mail.counts ? AWC_OK : AWC_ERROR_MEMORY;
    return mail;
}

void awc_mail_close(awc_mail *mail) {
    for (int n = 0; mail->out && n < 2 * mail->context->ranks->count; n++)
        awc_free(mail->context, mail->out[n].words);
    awc_free(mail->context, mail->out);
    awc_free(mail->context, mail->counts);
    *mail = (awc_mail){0};
}

awc_status awc_parcel_reserve(const awc_context *context, awc_parcel *parcel, int64_t words) {
    if (words > INT_MAX)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "over 16 GiB would pass between two ranks at once; use more ranks");
    return awc_reserve(context, &parcel->words, &parcel->capacity, words, sizeof *parcel->words);
}

void awc_mail_add(awc_mail *mail, int rank, const void *bytes, size_t size) {
    if (mail->status != AWC_OK)
        return;
    awc_parcel *parcel = mail->out + rank;
    mail->status = awc_parcel_reserve(mail->context, parcel, parcel->count + (int64_t)size / 8);
    if (mail->status != AWC_OK)
        return;
    memcpy(parcel->words + parcel->count, bytes, size);
    parcel->count += (int64_t)size / 8;
}

awc_status awc_mail_deliver(awc_mail *mail, awc_status status) {
    awc_ranks *ranks = mail->context->ranks;
    AWC_TRY(awc_ranks_agree(ranks, status == AWC_OK ? mail->status : status));
    for (int r = 0; r < ranks->count; r++)
        mail->counts[r] = (uint64_t)mail->out[r].count;
    ranks->transpose(ranks, mail->counts);
    for (int r = 0; r < ranks->count && status == AWC_OK; r++) {
        mail->in[r].count = (int64_t)mail->counts[r];
        status = awc_parcel_reserve(mail->context, mail->in + r, mail->in[r].count);
    }
    AWC_TRY(awc_ranks_agree(ranks, status));
    ranks->start(ranks, mail->out, mail->in);
    ranks->finish(ranks);
    return AWC_OK;
}
