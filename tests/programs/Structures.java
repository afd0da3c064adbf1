// A sort and a search over an array, a linked list, and a tree with a visitor.
class Structures {
    public static void main(String[] args) {
        System.out.println(new Driver().start(9));
    }
}

class Driver {
    int[] numbers;

    public int start(int size) {
        int i;
        Link list;
        Tree tree;
        numbers = new int[size];
        list = null;
        tree = new Tree();
        i = 0;
        while (i < size) {
            numbers[i] = (i * 37 + 11) % 23;
            list = new Link().init(numbers[i], list);
            tree = tree.insert(numbers[i]);
            i = i + 1;
        }
        this.sort();
        System.out.println(this.find(numbers[6]));
        System.out.println(this.find(99));
        System.out.println(list.sum());
        System.out.println(tree.accept(new Height()));
        return tree.accept(new Visitor());
    }

    public void sort() {
        int i = 1;
        while (i < numbers.length) {
            int j = i;
            while (0 < j && numbers[j] < numbers[j - 1]) {
                int moved = numbers[j];
                numbers[j] = numbers[j - 1];
                numbers[j - 1] = moved;
                j = j - 1;
            }
            i = i + 1;
        }
    }

    public int find(int wanted) {
        int low = 0, high = numbers.length;
        while (true) {
            if (high <= low) return 0 - 1;
            int middle = (low + high) / 2;
            if (numbers[middle] == wanted) return middle;
            else if (numbers[middle] < wanted) low = middle + 1;
            else high = middle;
        }
    }
}

class Link {
    int item;
    Link rest;
    public Link init(int first, Link others) { item = first; rest = others; return this; }
    public int sum() { if (rest != null) return item + rest.sum(); return item; }
}

class Tree {
    public Tree insert(int key) {
        Branch branch = new Branch();
        branch.key = key;
        branch.left = this;
        branch.right = this;
        return branch;
    }
    public int accept(Visitor visitor) { return 0; }
}

class Branch extends Tree {
    int key;
    Tree left, right;
    public Tree insert(int other) {
        if (other < key) left = left.insert(other); else right = right.insert(other);
        return this;
    }
    public int accept(Visitor visitor) { return visitor.visit(this); }
}

class Visitor {
    public int visit(Branch branch) {
        int below = branch.left.accept(this);
        System.out.println(branch.key);
        return below + 1 + branch.right.accept(this);
    }
}

class Height extends Visitor {
    public int visit(Branch branch) {
        int left = branch.left.accept(this), right = branch.right.accept(this);
        if (left < right) return right + 1; else return left + 1;
    }
}
