import java.util.ArrayList;
import java.util.List;

// Objects that do no locking, and belong to one that does.
class Stack {
    private Node top; // inferred: guarded by this; owned by this

    synchronized void push(int value) { top = new Node(value, top); }

    synchronized void scale() {
        for (Node node = top; node != null; node = node.next) node.scale();
        if (top != null) top.next = null;
    }
}

class Node {
    int value; // inferred: guarded by owner
    Node next; // inferred: guarded by owner; owned by owner
    Node(int value, Node next) { this.value = value; this.next = next; } // inferred: next owned by owner
    void scale() { value *= 2; } // inferred: requires owner
}

class Ledger {
    private final Object lock = new Object(); // inferred: final
    private final List<Line> lines = new ArrayList<>(); // inferred: final; owned by this.lock

    void add() { synchronized (lock) { lines.add(new Line()); } }

    void bump() {
        synchronized (lock) {
            lines.get(0).amount++;
            lines.forEach(line -> line.amount++);
            for (Line line : lines) line.amount--;
        }
    }
}

class Line {
    int amount; // inferred: guarded by owner
}

// One object cannot belong to two locks, and only a search shows that.
class Pair {
    private final Object left = new Object(), right = new Object(); // inferred: final; final
    private final Cell first, second; // inferred: final; final

    Pair() {
        Cell cell = new Cell();
        first = cell;
        second = cell;
    }

    void one() { synchronized (left) { first.value++; } } // error: unguarded-field
    void other() { synchronized (right) { second.value++; } }
}

class Cell {
    int value;
}
