class Link /*# <ghost Object d> */ {
    int value /*# guarded_by d */; // inferred: guarded by d (declared)
    Link /*# <d> */ next /*# guarded_by d */; // inferred: guarded by d (declared); owned by d

    boolean contains(int wanted) /*# requires d */ { // inferred: requires d
        return value == wanted || next != null && next.contains(wanted);
    }
}

class Chain {
    private Link /*# <this> */ head /*# guarded_by this */; // inferred: guarded by this (declared); owned by this

    synchronized void add(int value) {
        Link /*# <this> */ link = new Link /*# <this> */ ();
        link.value = value;
        link.next = head;
        head = link;
    }

    synchronized boolean contains(int value) { return head.contains(value); }

    void careless() {
        Link first;
        synchronized (this) { first = head; }
        first.value = 0; // error: missing-lock
    }

    void steal(Chain other) {
        synchronized (this) {
            synchronized (other) { head = other.head; } // error: wrong-lock-argument
        }
    }
}
