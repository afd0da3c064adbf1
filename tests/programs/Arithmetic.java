class Arithmetic {
    public static void main(String[] args) {
        int most = 2147483647;
        int least = -2147483648;
        System.out.println(most + 1);
        System.out.println(least - 1);
        System.out.println(most * most);
        System.out.println(least / -1);
        System.out.println(-least);
        System.out.println(-7 / 2);
        System.out.println(-7 % 2);
        System.out.println(1 + 2 * 3 - 8 / 4 / 2 - 1);
        System.out.println(12 & 10);
        System.out.println(1 < 2 == 3 >= 3);
        System.out.println(false && true || true & !false);
        Probe probe = new Probe();
        System.out.println(probe.say(1, false) && probe.say(2, true));
        System.out.println(probe.say(3, false) & probe.say(4, true));
        System.out.println(probe.say(5, true) || probe.say(6, true));
        System.out.println(probe.factorial(20));
        if (most > 0) if (least > 0) System.out.println(7); else System.out.println(8);
    }
}

class Probe {
    public boolean say(int number, boolean answer) {
        System.out.println(number);
        return answer;
    }
    public int factorial(int n) {
        int result;
        if (n < 1) result = 1; else result = n * (this.factorial(n - 1));
        return result;
    }
}
