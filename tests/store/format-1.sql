-- A store as the first release wrote it. Every later kad must read it, so this file never changes.
PRAGMA application_id = 1801544705;
PRAGMA user_version = 1;
CREATE TABLE results (
  id INTEGER PRIMARY KEY, key BLOB NOT NULL UNIQUE, kind TEXT NOT NULL, result TEXT NOT NULL,
  engine TEXT NOT NULL, seconds REAL NOT NULL, used INTEGER NOT NULL, checksum BLOB NOT NULL,
  evidence BLOB NOT NULL, text TEXT NOT NULL);
INSERT INTO results VALUES (1, x'1111111111111111111111111111111111111111111111111111111111111111',
  'obligation', 'holds', 'bdd/forward', 0.25, 1700086400, x'e17830e10272979d', x'',
  '[x < 2]:(x := x + 1) ≤ [x < 3]');
INSERT INTO results VALUES (2, x'2222222222222222222222222222222222222222222222222222222222222222',
  'obligation', 'fails', 'explicit', 0.5, 1700172800, x'e32c45690840185f', x'0100040000',
  '1:(x := x + 1) ≤ [x < 3]');
INSERT INTO results VALUES (3, x'3333333333333333333333333333333333333333333333333333333333333333',
  'law', 'holds', 'derivatives', 0.75, 1700259200, x'1006b3cbbdc9e22b', x'',
  '(a p)* a = a (p a)*');
