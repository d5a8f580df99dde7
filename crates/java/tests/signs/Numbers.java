// Narrowing, shifts and floating point change signs even without overflow.
class Numbers {
    static int narrowed() { return (byte) 200; } // inferred: return {-,0,+}
    static int hexadecimal() { return 0xFFFFFFFF; } // inferred: return {-}
    static long least() { return -9223372036854775808L; } // inferred: return {-}
    static int shifted(int n) { return 1 << n; } // inferred: n {+}; return {-,0,+}
    static int flag() { return 1 << 4; } // inferred: return {+}
    static int middle(int n) { return n >>> 1; } // inferred: n {-}; return {+}
    static int masked(int n) { return n & 0xFF; } // inferred: n {-}; return {0,+}
    static int truncated() { return (int) 0.5; } // inferred: return {0,+}
    static double underflow() { return 1e-300 * 1e-300; } // inferred: return {0,+}
    static double infinity() { return 1.0 / -0.0; } // inferred: return {-,0,+}
    static char letter(char c) { return --c; } // inferred: c {+}; return {0,+}
    static int grown() { return 2147483647 + 1 - 0; } // inferred: return {+}

    static boolean isMinusZero(double d) { return d == 0 && 1 / d < 0; } // inferred: d {-,0,+}
    static void ratio(double d) { if (d == 0) d = 100.0 / d; } // inferred: d {-,0,+} // warning: division-by-zero

    static byte wraps() { // inferred: return {-,0,+}
        byte b = 127;
        b++;
        return b;
    }

    // NaN counts as zero, and is not equal to itself.
    static int unordered(double d) { // inferred: d {0}; return {-,+}
        return d == d ? 1 : -1;
    }

    public static void main(String[] args) {
        narrowed(); hexadecimal(); least(); shifted(31); flag(); middle(-1); masked(-256); truncated(); underflow();
        infinity(); letter('a'); wraps(); unordered(0.0 / 0.0);
    }
}
