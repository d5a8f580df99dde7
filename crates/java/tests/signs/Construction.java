// A field is zero until it is assigned, and some code can see that.
class Construction {
    static class Base {
        Base() { look(); }
        int look() { return 1; } // inferred: return {+}
    }

    static class Seen extends Base {
        final int early; // inferred: {0,+}
        Seen() { early = 5; }
        int look() { return early; } // inferred: return {0,+}
    }

    static class Unseen {
        int first = 1; // inferred: {+}
        int second; // inferred: {-}
        int sometimes; // inferred: {0,+}
        Unseen() { this(true); }
        Unseen(boolean flag) {
            second = -first;
            if (flag) sometimes = 1;
        }
    }

    static int before = 1; // inferred: {+}
    static int peeked = peek(); // inferred: {0,+}
    static int after = 1; // inferred: {0,+}
    static int peek() { return after; } // inferred: return {0,+}

    record Point(int x) {} // inferred: {+}; x {+}; return {+}

    enum Coin {
        PENNY(1), DEBT(-1);
        final int value; // inferred: {-,+}
        Coin(int value) { this.value = value; } // inferred: value {-,+}
    }

    public static void main(String[] args) {
        new Seen();
        new Unseen();
        new Unseen(false);
        new Point(2).x();
        Coin.values();
    }
}
