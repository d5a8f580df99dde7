import java.util.concurrent.locks.*;

class ExplicitLocks {
    private final ReentrantLock lock = new ReentrantLock(); // inferred: final
    private final ReadWriteLock both = new ReentrantReadWriteLock(); // inferred: final
    private final Lock reading = both.readLock(); // inferred: final
    private int count; // inferred: guarded by this.lock
    private int cached; // inferred: guarded by this.both
    private int late;
    private int underRead;

    void count() {
        final ReentrantLock lock = this.lock;
        lock.lock();
        try {
            count++;
            late++;
        } finally {
            lock.unlock();
        }
        late++; // error: unguarded-field
    }

    void attempt() {
        if (!lock.tryLock()) return;
        if (count == 0) { lock.unlock(); return; }
        count--;
        lock.unlock();
    }

    void write() {
        both.writeLock().lock();
        try { cached++; underRead++; } finally { both.writeLock().unlock(); }
    }

    int read() {
        reading.lock();
        try {
            underRead++; // error: unguarded-field
            return cached;
        } finally {
            reading.unlock();
        }
    }
}

class Unpublished {
    private static Unpublished latest; // inferred: guarded by Unpublished.class
    private int before; // inferred: guarded by this
    private int after;

    synchronized void bump() { before++; after++; }

    static void make() {
        Unpublished made = new Unpublished();
        made.before = 1;
        synchronized (Unpublished.class) { latest = made; }
        made.after = 1; // error: unguarded-field
    }
}
