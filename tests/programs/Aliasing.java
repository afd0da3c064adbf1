class Aliasing {
    public static void main(String[] args) {
        int[] a = new int[3], b = a;
        b[1] = 7;
        System.out.println(a[1]);
        Box box = new Box();
        box.items = a;
        int n = 5;
        box.change(box, a, n);
        System.out.println(n);
        System.out.println(box.value);
        System.out.println(b[0] + box.items.length);
        boolean[] flags = new boolean[2];
        flags[1] = !flags[0];
        System.out.println(flags[0]);
        System.out.println(flags[1]);
        /* The array and the index are evaluated before the value. */
        box.items[box.next()] = box.swap();
        System.out.println(a[2]);
        System.out.println(box.items[2]);
    }
}

class Box {
    int value;
    int[] items;
    public void change(Box other, int[] array, int n) {
        other.value = 1;
        array[0] = 9;
        n = 6;
        other = new Box();
        other.value = 100;
        if (n > 0) return;
        value = 50;
    }
    public int next() { value = value + 1; return value; }
    public int swap() { items = new int[4]; return 8; }
}
