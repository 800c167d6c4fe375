package shop;

import lombok.Data;

@Data
public class Item {
    private String name = "pen";
}
