// A method may work on objects of any owner, if its callers hold that owner.
class Borrowing {
    static class Tally {
        int n; // inferred: guarded by owner
        void bump() { Borrowing.bump(this); } // inferred: requires owner
    }

    static class Score { int n; }

    private final Tally tally = new Tally(); // inferred: final; owned by this
    private final Score score = new Score(); // inferred: final

    static void bump(Tally tally) { tally.n++; } // inferred: requires the owner of tally
    static void bump(Score score) { score.n++; } // error: unguarded-field

    synchronized void careful() {
        tally.bump();
        new Tally().bump();
        bump(score);
    }

    void careless() { bump(score); }
}
