/* The operations of lanes.h for the width LANE_BITS. Only lanes.c includes this, once a width. */
#define NAME(name) JOINED(name, _, LANE_BITS)
#define Signed JOINED(int, LANE_BITS, _t)
#define Unsigned JOINED(uint, LANE_BITS, _t)
#define PER_GRANULE (GRANULE_BYTES * 8 / LANE_BITS)

/* `Modular` does not turn into a signed int in arithmetic. `Real` divides any two values closely
 * enough for the integer part to be right. */
#if LANE_BITS == 64
#define Modular uint64_t
#elif LANE_BITS == 32
#define Modular uint32_t
#define Real double
#else
#define Modular uint32_t
#define Real float
#endif

static inline Signed NAME(by_word)(bool (*operation)(int64_t, int64_t, int64_t *), Signed a,
                                   Signed b) {
    int64_t result;
    operation(a, b, &result);
    return (Signed)result;
}

static inline Signed NAME(divide)(Signed a, Signed b, bool remainder) {
#ifdef Real
    Modular sign = (Modular)((b > 0) - (b < 0)), size = (Modular)b * sign + (b == 0);
    Real divisor = (Real)(b | (b == 0));
    Modular quotient = (Modular)(int32_t)((Real)a / (Real)__builtin_fabs(divisor));
    Modular rest = (Modular)a - quotient * size, negative = -(rest >> 31);
    return (Signed)(remainder ? rest + (size & negative) : (quotient + negative) * sign);
#else
    return NAME(by_word)(remainder ? word_mod : word_div, a, b);
#endif
}

VECTORISED static void NAME(run)(const LaneInstruction *code, size_t length, size_t count) {
    for (; length--; code++) {
        Signed *to = (void *)code->to, *end = to + count;
        const Signed *a = (const void *)code->operands[0], *b = (const void *)code->operands[1],
                     *c = (const void *)code->operands[2];
        size_t a_step = code->strides[0] / sizeof *a, b_step = code->strides[1] / sizeof *b,
               c_step = code->strides[2] / sizeof *c;
        int shift = code->number & (LANE_BITS - 1);
        switch (code->op) {
            EACH_LANE(LANE_COPY, a[i]);
            EACH_LANE(LANE_AND, a[i] & b[i]);
            EACH_LANE(LANE_AND_NOT, a[i] & ~b[i]);
            EACH_LANE(LANE_NEITHER, (a[i] | b[i]) ^ 1);
            EACH_LANE(LANE_OR, a[i] | b[i]);
            EACH_LANE(LANE_XOR, a[i] ^ b[i]);
            EACH_LANE(LANE_EQ, a[i] == b[i]);
            EACH_LANE(LANE_LT, a[i] < b[i]);
            EACH_LANE(LANE_ITE, c[i] ^ ((b[i] ^ c[i]) & -(a[i] & 1)));
            EACH_LANE(LANE_ADD, (Modular)a[i] + (Modular)b[i]);
            EACH_LANE(LANE_SUB, (Modular)a[i] - (Modular)b[i]);
            EACH_LANE(LANE_ADD_IF, (Unsigned)b[i] + (Unsigned)(c[i] & -(a[i] & 1)));
            EACH_LANE(LANE_SUB_IF, (Unsigned)b[i] - (Unsigned)(c[i] & -(a[i] & 1)));
            EACH_LANE(LANE_MUL, (Modular)a[i] * (Modular)b[i]);
            EACH_LANE(LANE_MIN, a[i] < b[i] ? a[i] : b[i]);
            EACH_LANE(LANE_MAX, a[i] < b[i] ? b[i] : a[i]);
            EACH_LANE(LANE_LEFT, (Modular)(Unsigned)a[i] << shift);
            EACH_LANE(LANE_RIGHT, a[i] >> shift);
            EACH_LANE(LANE_DIV, NAME(divide)(a[i], b[i], false));
            EACH_LANE(LANE_MOD, NAME(divide)(a[i], b[i], true));
            EACH_LANE(LANE_POW, NAME(by_word)(word_pow, a[i], b[i]));
            EACH_LANE(LANE_GCD, NAME(by_word)(word_gcd, a[i], b[i]));
        default:
            break;
        }
    }
}

VECTORISED static size_t NAME(count_true)(const void *condition, size_t count) {
    const Unsigned *tests = condition;
    size_t total = 0, done = 0;
#if LANE_BITS == 8
    for (; done + PER_GRANULE <= count; done += PER_GRANULE) { /* a byte counts no further */
        Unsigned sum = 0;
        for (int i = 0; i < PER_GRANULE; i++)
            sum += tests[done + i] & 1;
        total += sum;
    }
#endif
    Unsigned sum = 0;
    for (; done < count; done++)
        sum += tests[done] & 1;
    return total + sum;
}

static size_t NAME(list_true)(const void *condition, size_t count, Lane *list) {
    const Unsigned *tests = condition;
    size_t length = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        list[length] = (Lane)i;
        length += tests[i] & 1;
    }
    return length;
}

static void NAME(gather)(void *to, const void *column, const Lane *list, size_t count) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        ((Signed *)to)[i] = ((const Signed *)column)[list[i]];
}

VECTORISED static void NAME(fill)(void *to, size_t count, int64_t first, int64_t step) {
    Unsigned value = (Unsigned)first;
    for (size_t i = 0; i < count; i++, value += (Unsigned)step)
        ((Unsigned *)to)[i] = value;
}

static int64_t NAME(get)(const void *column, size_t lane) {
    return ((const Signed *)column)[lane];
}

VECTORISED static void NAME(split)(char *const *columns, size_t parts, const uint64_t *words,
                                   size_t count) {
    for (size_t part = 0; part < parts; part++) {
        Unsigned *column = (void *)columns[part];
        NO_OVERLAP
        for (size_t i = 0; i < count; i++)
            column[i] = (Unsigned)(words[i] >> part * LANE_BITS);
    }
}

typedef Unsigned __attribute__((may_alias)) NAME(Part);

VECTORISED static void NAME(join)(uint64_t *words, char *const *columns, size_t parts,
                                  size_t count) {
    enum { PARTS = 64 / LANE_BITS };
    static const Unsigned zeros[COLUMN_BYTES / sizeof(Unsigned)];
    const Unsigned *from[PARTS];
    for (size_t part = 0; part < PARTS; part++)
        from[part] = part < parts ? (const void *)columns[part] : zeros;
    NO_OVERLAP
    for (size_t i = 0; i < count; i++)
        for (size_t part = 0; part < PARTS; part++) {
            size_t position = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? part : PARTS - 1 - part;
            ((NAME(Part) *)words)[i * PARTS + position] = from[part][i];
        }
}

static const Lanes NAME(lanes) = {
    LANE_BITS,       COLUMN_BYTES / sizeof(Signed),
    NAME(run),       NAME(count_true),
    NAME(list_true), NAME(gather),
    NAME(fill),      NAME(get),
    NAME(split),     NAME(join),
};

#undef Real
#undef Modular
#undef PER_GRANULE
#undef Unsigned
#undef Signed
#undef NAME
#undef LANE_BITS
