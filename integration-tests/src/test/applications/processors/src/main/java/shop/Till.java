package shop;

public class Till {
    public static void main(String[] args) throws Exception {
        Labels labels = new LabelsImpl();
        Item item = new Item();
        System.out.println("before " + labels.of(item));
        System.out.println("after " + labels.of(item)); // @stop
        System.out.println("parameter " + Item.class.getMethod("setName", String.class).getParameters()[0].getName());
    }
}
