// Each kind of guard, without any annotation.
public class Inference {
    private static final Object REGISTRY = new Object(); // inferred: final
    private static int instances; // inferred: guarded by Inference.REGISTRY
    private static int ticket; // inferred: guarded by Inference.class
    private final Object lock = new Object(); // inferred: final
    private int balance; // inferred: guarded by this
    private int audits; // inferred: guarded by this.lock
    private int limit; // inferred: read-only
    private volatile boolean closed; // inferred: volatile
    private int peeked;
    private int split;

    public Inference(int limit) {
        configure(limit);
        reset();
        synchronized (REGISTRY) { instances++; }
    }

    private void configure(int limit) { this.limit = limit; }
    private void reset() { balance = 0; } // inferred: requires this

    public static synchronized int next() { return ticket++; }

    public synchronized void deposit(int amount) {
        if (balance + amount > limit) reset();
        peeked++;
        split++;
    }

    public void audit() {
        synchronized (lock) {
            audits++;
            split++; // error: unguarded-field
        }
    }

    public int peek() { return peeked; } // error: unguarded-field

    public static void transfer(Inference from, Inference to) {
        synchronized (from) { from.balance--; }
        synchronized (to) { to.balance++; }
    }

    class View {
        int read() {
            synchronized (Inference.this) { return balance; }
        }
    }
}

class Scratch {
    int total; // inferred: thread-local
    void add(int n) { total += n; }
}

class WrongObject {
    private int value;
    synchronized void copy(WrongObject other) {
        value = 1;
        other.value = 2; // error: unguarded-field
    }
}

class MovingLock {
    private Object lock = new Object();
    private int value;
    void change() { lock = new Object(); } // error: unguarded-field
    void bump() { synchronized (lock) { value++; } } // error: unguarded-field
    synchronized void nothing() {}
}
