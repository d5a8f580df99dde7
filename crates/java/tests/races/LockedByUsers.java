// A class that does no locking may be locked by those who use it.
public class LockedByUsers {
    public static class Careful {
        private int n; // inferred: guarded by this
        public void bump() { n++; } // inferred: requires this
    }

    public static class Careless {
        private int n;
        public void bump() { n++; } // error: unguarded-field
    }

    public static void main(String[] args) {
        Careful careful = new Careful();
        Careless careless = new Careless();
        new Thread(() -> {
            synchronized (careful) { careful.bump(); }
            synchronized (careless) { careless.bump(); }
        }).start();
        synchronized (careful) { careful.bump(); }
        careless.bump();
    }
}
