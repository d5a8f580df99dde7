// Signs through calls, loops and overriding.
class Basics {
    private int count; // inferred: {0,+}
    private int step = 2; // inferred: {+}
    private int never; // inferred: {0}
    private static final long FLOOR = -5; // inferred: {-}

    private int twice(int n) { // inferred: n {-}; return {-}
        return n * step;
    }

    private static int factorial(int n) { // inferred: n {0,+}; return {+}
        return n == 0 ? 1 : n * factorial(Math.abs(n) > 0 ? n / 2 : 0);
    }

    private static int magnitude(int n) { // inferred: n {-,0,+}; return {0,+}
        if (n < 0) {
            n = -n;
        }
        return n;
    }

    private static int sum(int[] items) { // inferred: return {0,+}
        int total = 0;
        for (int i = 0; i < items.length; i++) {
            total += i;
        }
        return total;
    }

    abstract static class Shape {
        abstract int sides(int scale); // inferred: scale {+}; return {0,+}
    }

    static class Circle extends Shape {
        int sides(int scale) { return 0; } // inferred: scale {+}; return {0}
    }

    static class Square extends Shape {
        int sides(int scale) { return 4 * scale; } // inferred: scale {+}; return {+}
    }

    public static void main(String[] args) {
        Basics basics = new Basics();
        basics.count++;
        basics.twice(-3);
        factorial(5);
        magnitude(Integer.parseInt("-4"));
        magnitude(0);
        sum(new int[3]);
        for (Shape shape : new Shape[] {new Circle(), new Square()}) {
            shape.sides(3);
        }
    }

    int faults(int[] items, int unknown) { // inferred: unknown {-,0,+}; return {-,0,+}
        int a = items[twice(-1)]; // warning: negative-array-index
        int[] b = new int[(int) -step]; // warning: negative-array-size
        if (unknown == 0) {
            return 7 / unknown; // warning: division-by-zero
        }
        a %= never * unknown; // warning: division-by-zero
        return items[0] / count + 7 / unknown;
    }
}
