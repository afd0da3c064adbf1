class Calls {
    public static void main(String[] args) {
        System.out.println(new Fibonacci().of(32));
    }
}

class Fibonacci {
    public int of(int n) {
        if (n < 2) return n;
        return this.of(n - 1) + this.of(n - 2);
    }
}
