import javax.annotation.concurrent.GuardedBy;

class Annotations {
    private final Object lock = new Object(); // inferred: final
    @GuardedBy("this") private int a; // inferred: guarded by this (declared)
    @GuardedBy("lock") private int b; // inferred: guarded by this.lock (declared)
    private int c /*# guarded_by this */ = 0; // inferred: guarded by this (declared)
    @GuardedBy("Annotations.class") static int d; // inferred: guarded by Annotations.class (declared)
    @GuardedBy("itself") final java.util.List<String> names = null; // inferred: guarded by this.names (declared)
    /*# read_only */ int e; // inferred: read-only (declared)
    /*# no_warn */ int f; // inferred: not checked
    @GuardedBy("missing") final int g = 0; // warning: ignored-annotation // inferred: final
    /*# guraded_by this */ volatile int h; // warning: ignored-annotation // inferred: volatile

    Annotations() { a = 1; e = 1; }

    @GuardedBy("this") void helper() { a++; } // inferred: requires this
    static void clear(Annotations other) /*# requires other */ { other.c = 0; } // inferred: requires other

    public void wrong() {
        a++; // error: missing-lock
        synchronized (this) { b++; } // error: missing-lock
        helper(); // error: missing-lock
        synchronized (lock) { clear(this); } // error: missing-lock
        names.clear(); // error: missing-lock
        e = 2; // error: missing-lock
    }

    public void right() {
        synchronized (this) { helper(); clear(this); }
        synchronized (lock) { b++; }
        synchronized (Annotations.class) { d++; }
        synchronized (names) { names.clear(); }
        f++;
        /*# no_warn */ b++;
        //# holds this
        a++;
        c++;
    }

    public static class Base {
        public void act() {}
    }

    static class Stricter extends Base {
        @GuardedBy("this") public void act() {} // error: missing-lock // inferred: requires this
    }
}
