record R<T extends R<T>>(long v) implements Runnable {
  static R<?> s;
  public void run() { synchronized (s) { new Thread(() -> s = this).start(); if (s instanceof R r) r.run(); } }
}
