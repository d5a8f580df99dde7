public class Account {
    private final int fee = 2;
    private int balance;
    private int visits;
    private int refunds;
    private String nickname;

    public synchronized void deposit(int amount) {
        if (amount > 0) add(amount);
        visits++;
    }

    private void add(int amount) {
        balance += amount;
    }

    public int visits() {
        return visits;
    }

    public synchronized int refundEach() {
        return fee / refunds;
    }
}
