enum E { A(1) {}; int f; E(int... x) { a: for (int i : x) try { f /= switch (i) { case 'a' -> -1; default -> { yield 0; } }; continue a; } finally { f++; } } }
