#include "law/law.h"

LawResult law_decide(const Context *context, const Item *law) {
    (void)context;
    (void)law;
    return (LawResult){KAD_VERDICT_UNKNOWN, .reason = "no procedure for laws is connected yet"};
}
