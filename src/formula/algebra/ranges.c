#include "formula/algebra/ranges.h"

/* Appends an interval that starts no earlier than the last one. */
static void extend(Arena *arena, Ranges *set, Wide low, Wide high) {
    budget_spend(arena_budget(arena), 1);
    if (low > high)
        return;
    if (!set->count || vec_last(set).high + 1 < low)
        vec_push(arena, set, (Bounds){low, high});
    else if (vec_last(set).high < high)
        vec_last(set).high = high;
}

Ranges ranges_of(Arena *arena, Wide low, Wide high) {
    if (low > high)
        return (Ranges){0};
    return (Ranges){arena_copy(arena, &(Bounds){low, high}, 1, sizeof(Bounds)), 1, 1};
}

Ranges ranges_complement(Arena *arena, Ranges set) {
    Ranges result = {0};
    Wide from = -BOUND_INFINITE;
    for (size_t i = 0; i < set.count; i++) {
        extend(arena, &result, from, set.items[i].low - 1);
        from = set.items[i].high + 1;
    }
    extend(arena, &result, from, BOUND_INFINITE);
    return result;
}

Ranges ranges_meet(Arena *arena, Ranges left, Ranges right) {
    Ranges result = {0};
    for (size_t i = 0, j = 0; i < left.count && j < right.count;) {
        Bounds a = left.items[i], b = right.items[j];
        extend(arena, &result, a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high);
        if (a.high < b.high)
            i++;
        else
            j++;
    }
    return result;
}

Ranges ranges_join(Arena *arena, Ranges left, Ranges right) {
    Ranges result = {0};
    for (size_t i = 0, j = 0; i < left.count || j < right.count;) {
        bool from_left =
            j == right.count || (i < left.count && left.items[i].low < right.items[j].low);
        Bounds next = from_left ? left.items[i++] : right.items[j++];
        extend(arena, &result, next.low, next.high);
    }
    return result;
}

Ranges ranges_solve(Arena *arena, Ranges set, Wide factor, Wide offset) {
    Ranges result = {0};
    Wide size = wide_abs(factor);
    for (size_t i = 0; i < set.count; i++) {
        Bounds piece = set.items[factor > 0 ? i : set.count - 1 - i];
        if (bound_is_finite(piece.low))
            piece.low = -wide_floor(offset - piece.low, size);
        if (bound_is_finite(piece.high))
            piece.high = wide_floor(piece.high - offset, size);
        if (factor > 0)
            extend(arena, &result, piece.low, piece.high);
        else
            extend(arena, &result, -piece.high, -piece.low);
    }
    return result;
}

static bool meets(Ranges set, Wide low, Wide high) {
    for (size_t i = 0; i < set.count && low <= high; i++) {
        if (set.items[i].low <= high && set.items[i].high >= low)
            return true;
    }
    return false;
}

Ranges ranges_loosen(Arena *arena, Ranges set, Ranges care) {
    Ranges result = {0};
    Ranges excluded = ranges_meet(arena, ranges_complement(arena, set), care);
    budget_spend(arena_budget(arena), set.count * care.count);
    for (size_t i = 0; i < set.count; i++) {
        Bounds piece = set.items[i];
        if (!meets(care, piece.low, piece.high))
            continue;
        Wide after = result.count ? vec_last(&result).high + 1 : -BOUND_INFINITE;
        extend(arena, &result, meets(excluded, after, piece.low) ? piece.low : after, piece.high);
    }
    if (result.count && !meets(excluded, vec_last(&result).high, BOUND_INFINITE))
        vec_last(&result).high = BOUND_INFINITE;
    return result;
}

Wide wide_gcd(Wide a, Wide b) {
    while (b) {
        Wide rest = a % b;
        a = b;
        b = rest;
    }
    return wide_abs(a);
}
