import java.util.List;

// What code outside the sources can do to a library.
public class Outside implements Comparable<Outside> {
    public int writable = 1; // inferred: {-,0,+}
    private int reflected = 1; // inferred: {-,0,+}
    private int blindly = 1; // inferred: {-,+}
    @Injected private int port; // inferred: {-,0,+}
    private transient int restored = 1; // inferred: {0,+}
    private final int size; // inferred: {+}

    Outside() { size = 3; }

    public int replaceable(int n) { return 0; } // inferred: n {-,0,+}; return {0}
    public final int fixed() { return 0; } // inferred: return {0}
    public int compareTo(Outside other) { return 0; } // inferred: return {0}
    private int referenced(int n) { return 1; } // inferred: n {-,0,+}; return {+}
    private int named(int n) { return n; } // inferred: n {-,+}; return {-,+}
    private void overloaded(int n) {} // inferred: n {+}
    private void overloaded(long n) {} // inferred: n {-}

    @interface Injected {}
    @Injected private void called(int n) {} // inferred: n {-,0,+}
    @Injected static class Bean { private int scale; } // inferred: {-,0,+}

    interface Source { int next(); } // inferred: return {-,0,+}
    static class Empty implements Source { public int next() { return 0; } } // inferred: return {0}

    void use(List<Outside> all) throws Exception {
        int a = 1 / replaceable(1);
        int b = 1 / fixed(); // warning: division-by-zero
        Source source = () -> 1;
        int c = 1 / source.next();
        java.util.function.IntUnaryOperator f = this::referenced;
        referenced(1);
        named(1);
        called(1);
        all.get(0).named(-1);
        all.forEach(one -> one.blindly = -1);
        overloaded('a');
        overloaded(-1L);
        getClass().getDeclaredField("reflected").setInt(this, -1);
    }
}
