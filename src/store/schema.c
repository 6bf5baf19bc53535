#include "store/schema.h"

#include "base/arena.h"

/* A released step never changes. A new format is a new step at the end, with a fixture of it
 * beside tests/store/format-1.sql. */
static const char *const STEPS[] = {
    "CREATE TABLE results (\n"
    "  id       INTEGER PRIMARY KEY,\n"
    "  key      BLOB NOT NULL UNIQUE, -- SHA-256 of the canonical question\n"
    "  kind     TEXT NOT NULL,        -- obligation, law, ...\n"
    "  result   TEXT NOT NULL,        -- holds, fails, ...; never an unknown\n"
    "  engine   TEXT NOT NULL,        -- what decided it\n"
    "  seconds  REAL NOT NULL,        -- how long that took\n"
    "  used     INTEGER NOT NULL,     -- Unix time of the last use, to within a day\n"
    "  checksum BLOB NOT NULL,        -- over key, result and evidence\n"
    "  evidence BLOB NOT NULL,        -- the packed counterexample or model, if any\n"
    "  text     TEXT NOT NULL         -- the question, for a reader\n"
    ")",
};

Schema schema_current(void) {
    return (Schema){STEPS, COUNT_OF(STEPS)};
}
