import java.util.*;
import java.util.concurrent.CompletableFuture;

// Roundabout ways for an object to get to another thread.
class Escapes {
    interface Job { void go(); }

    static class Pool {
        private final Queue<Job> jobs = new ArrayDeque<>(); // inferred: final
        synchronized void add(Job job) { jobs.add(job); }
    }

    static class Queued { int n; }
    static class Hidden { int n; }
    static class Streamed { int n; }
    static class Chained { int n; }
    static class Sequential { int n; } // inferred: thread-local

    static void queued(Pool pool) {
        Queued queued = new Queued();
        pool.add(() -> queued.n++); // error: unguarded-field
    }

    static void hidden() {
        Object hidden = new Hidden();
        new Thread(() -> ((Hidden) hidden).n++).start(); // error: unguarded-field
    }

    static void streamed(List<Integer> numbers) {
        Streamed streamed = new Streamed();
        Sequential sequential = new Sequential();
        var stream = numbers.parallelStream();
        stream.forEach(number -> streamed.n++); // error: unguarded-field
        numbers.forEach(number -> sequential.n++);
    }

    static void chained(CompletableFuture<Integer> future) {
        Chained chained = new Chained();
        future.thenAcceptAsync(number -> chained.n++); // error: unguarded-field
    }
}
