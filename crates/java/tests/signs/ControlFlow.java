// Each way to leave a statement carries the variables along.
class ControlFlow {
    static int caught(int n) { // inferred: n {-,0,+}; return {-,0,+}
        int state = 0;
        try {
            state = -1;
            risky(n);
            state = 1;
            risky(n + 1);
        } catch (RuntimeException e) {
            return state;
        }
        return 1;
    }

    static int cleanedUp(int n) { // inferred: n {-,0,+}; return {-,+}
        int state = 1;
        while (true) {
            try {
                if (n != 7) break;
            } finally {
                state = -1;
            }
            n++;
        }
        return state;
    }

    static int fallsThrough(int n) { // inferred: n {-,0,+}; return {-,0}
        int x = 1;
        switch (n) {
            case 0: x = -1;
            case 1: x = x * -x; break;
            default: x = 0;
        }
        return x > 0 ? 0 : x;
    }

    static int chosen(int n) { // inferred: n {-,0,+}; return {0,+}
        return switch (n) {
            case 1, 2 -> 5;
            default -> { yield n * 0; }
        };
    }

    static int labelled(int n) { // inferred: n {-,0,+}; return {-,+}
        int x = 1;
        outer:
        for (int i = 0; i < 3; i++) {
            do {
                x = 0;
                if (n > 0) { x = -1; continue outer; }
                x = 2;
                if (n < 0) break outer;
            } while (false);
        }
        return x;
    }

    static int stale(int n) { // inferred: n {-,0,+}; return {-,0,+}
        if (n > (n = -n)) return n;
        return 0;
    }

    static int old() { // inferred: return {0}
        int i = 0;
        return i++;
    }

    static int guarded(int n) { // inferred: n {-,0,+}; return {+}
        int zero = 0;
        if (zero != 0) return n / zero;
        return n > 0 && n < 9 || !(n <= 0) ? n : 1;
    }

    static void later() {
        int zero = 0;
        java.util.function.IntUnaryOperator f = x -> x / zero; // warning: division-by-zero
    }

    static void risky(int n) { // inferred: n {-,0,+}
        if (n % 2 == 0) throw new IllegalStateException();
    }

    public static void main(String[] args) {
        for (int n : new int[] {-2, -1, 0, 1, 2, 7}) {
            caught(n); cleanedUp(n); fallsThrough(n); chosen(n); labelled(n); stale(n); old(); guarded(n);
        }
    }
}
