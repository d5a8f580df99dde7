// assume: overflow
class Overflow {
    static int added() { return 2147483647 + 1; } // inferred: return {-,+}
    static int multiplied() { return 65536 * 65536; } // inferred: return {-,0,+}
    static int negated(int n) { return -n; } // inferred: n {-}; return {-,+}
    static int halved(int n) { return n / 2; } // inferred: n {-}; return {-,0}

    public static void main(String[] args) {
        added(); multiplied(); negated(-2147483648); halved(-1);
    }
}
