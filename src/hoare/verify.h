/* The verdict on one item. */
#ifndef KAD_HOARE_VERIFY_H
#define KAD_HOARE_VERIFY_H

#include "hoare/result.h"

typedef enum Detail {
    DETAIL_VERDICT, /* the verdict, the obligations and their failures */
    DETAIL_FULL,    /* also warnings, the window's counts, diagnosis and repair */
} Detail;

/* Works under the limits of the options; reaching one gives `unknown` and does not stop the
 * budget. Errors and warnings go to the context. */
const ItemResult *verify_item(const Context *context, const Item *item, Detail detail);

#endif
