class Sieve {
    public static void main(String[] args) {
        System.out.println(new Primes().below(5000000));
    }
}

class Primes {
    public int below(int n) {
        boolean[] composite = new boolean[n];
        int count = 0;
        int i = 2;
        while (i < n) {
            if (!composite[i]) {
                count = count + 1;
                int j = i + i;
                while (j < n) {
                    composite[j] = true;
                    j = j + i;
                }
            }
            i = i + 1;
        }
        return count;
    }
}
