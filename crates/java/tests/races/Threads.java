import java.util.List;
import java.util.concurrent.ExecutorService;

class Threads {
    static int setting; // inferred: thread-local (main thread)
    static int hits;

    static class Racy { int n; void bump() { n++; } } // error: unguarded-field
    static class Own { int n; void bump() { n++; } } // inferred: thread-local
    static class Locked { int n; void bump() { n++; } } // inferred: guarded by owner; requires owner
    static class Summed { int n; }

    static class Worker extends Thread {
        private int done; // inferred: thread-local
        public void run() { step(); }
        private void step() { done++; }
    }

    static class OneShot implements Runnable {
        private int done; // inferred: thread-local
        public void run() { done++; }
    }

    static class Twice implements Runnable {
        private int done;
        public void run() { done++; } // error: unguarded-field
    }

    public static void main(String[] args) {
        setting = 1;
        Racy racy = new Racy();
        Own own = new Own();
        Object lock = new Object();
        Locked locked = new Locked();
        new Thread(() -> {
            racy.bump();
            new Own().bump();
            synchronized (lock) { locked.bump(); }
            hits++; // error: unguarded-field
        }).start();
        own.bump();
        synchronized (lock) { locked.bump(); }
        new Worker().start();
        new Thread(new OneShot()).start();
        Twice twice = new Twice();
        new Thread(twice).start();
        new Thread(twice).start();
        Summed summed = new Summed();
        List.of(1, 2).parallelStream().forEach(n -> summed.n += n); // error: unguarded-field
    }
}

class Lambdas {
    private int now; // inferred: guarded by this
    private int later;
    private int referenced;
    private int anonymous;
    private int started;

    Lambdas(ExecutorService pool) {
        pool.submit(() -> { synchronized (this) { return started; } });
        started = 1; // error: unguarded-field
    }

    synchronized void visit(List<String> names, ExecutorService pool) {
        names.forEach(name -> now++);
        pool.execute(() -> later++); // error: unguarded-field
        pool.execute(this::touch);
        pool.execute(new Runnable() {
            public void run() { anonymous++; } // error: unguarded-field
        });
    }

    private void touch() { referenced++; } // error: unguarded-field
}
