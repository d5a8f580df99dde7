import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.*;

// Objects that pass from one thread to another and back.
class Handover {
    static class Summer extends Thread {
        int sum; // inferred: thread-local
        int peeked;
        public void run() { sum++; peeked++; }
    }

    static class Job implements Runnable {
        int result; // inferred: thread-local
        public void run() { result++; }
    }

    static class Looped implements Runnable {
        int result;
        public void run() { result++; } // error: unguarded-field
    }

    public static void main(String[] args) throws InterruptedException {
        Summer summer = new Summer();
        summer.start();
        System.out.println(summer.peeked); // error: unguarded-field
        summer.join();
        System.out.println(summer.sum);

        Job job = new Job();
        Thread thread = new Thread(job);
        thread.start();
        thread.join();
        System.out.println(job.result);

        Looped looped = new Looped();
        for (int i = 0; i < 2; i++) new Thread(looped).start();
    }
}

// An anonymous class that is called back at once has the locks of the code around it.
class Callbacks {
    private static int setting; // inferred: read-only
    private int compared; // inferred: guarded by this
    private int kept;

    static {
        AccessController.doPrivileged(new PrivilegedAction<Void>() {
            public Void run() { setting = 1; return null; }
        });
        new Timer().schedule(null, 0);
    }

    synchronized Comparator<String> sort(List<String> names) {
        names.sort(new Comparator<String>() {
            public int compare(String a, String b) { return compared += setting; }
        });
        return new Comparator<String>() {
            public int compare(String a, String b) { return kept++; } // error: unguarded-field
        };
    }
}
