// Methods are found by the object's class, and fields by the declared type.
class Inheritance {
    public static void main(String[] args) {
        Puppy puppy = new Puppy();
        Dog dog = puppy;
        Animal animal = puppy;
        puppy.grow();
        System.out.println(animal.legs);
        System.out.println(dog.legs);
        System.out.println(puppy.legs);
        System.out.println(animal.noise());
        System.out.println(animal.twice());
        System.out.println(animal.ownLegs());
        System.out.println(new Dog().twice());
        System.out.println(animal.self().noise());
        System.out.println(puppy.self().legs);
        System.out.println(animal == dog);
        System.out.println(new Animal().friend == null);
    }
}

class Puppy extends Dog {
    public int noise() { return 300; }
    public void grow() { legs = 4; this.setOwnLegs(2); }
}

class Animal {
    int legs;
    Animal friend;
    public int noise() { return 1; }
    public int twice() { return this.noise() + noise(); }
    public int ownLegs() { return legs; }
    public void setOwnLegs(int legs) { this.legs = legs; }
    public Animal self() { return this; }
}

class Dog extends Animal {
    int legs;
    public int noise() { return 20; }
    public Dog self() { return this; }
}
