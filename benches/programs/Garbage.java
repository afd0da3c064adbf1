class Garbage {
    public static void main(String[] args) {
        int made = 0;
        while (made < 10000000) {
            Node node = new Node();
            node.next = node;
            made = made + 1;
        }
        System.out.println(made);
    }
}

class Node {
    Node next;
}
