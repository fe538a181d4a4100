/* Parcels for every rank and from every rank, where no rank knows what it will get. */
#ifndef AWC_CORE_MAIL_H
#define AWC_CORE_MAIL_H

#include "core/context.h"

/* After a failure, adding does nothing, and the delivery reports it. */
typedef struct awc_mail {
    const awc_context *context; /* which has ranks, and is not in step */
    awc_parcel *out, *in;       /* [rank] */
    uint64_t *counts;
    awc_status status;
} awc_mail;

awc_mail awc_mail_open(const awc_context *context);

/* Takes zeroed mail too, and leaves it so. */
void awc_mail_close(awc_mail *mail);

/* `size` is a multiple of 8. */
void awc_mail_add(awc_mail *mail, int rank, const void *bytes, size_t size);

/* Fills `in`, or fails on all ranks if the mail or `status` has failed on any. */
awc_status awc_mail_deliver(awc_mail *mail, awc_status status);

awc_status awc_parcel_reserve(const awc_context *context, awc_parcel *parcel, int64_t words);

#endif
