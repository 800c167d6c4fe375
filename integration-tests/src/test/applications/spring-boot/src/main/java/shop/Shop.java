package shop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication
@RestController
public class Shop {
    record Item(int price) {}

    @GetMapping("/total")
    String total(@RequestParam int count) {
        Item item = new Item(3);
        int total = item.price() * count;
        return "total " + total; // @stop
    }

    public static void main(String[] args) {
        var context = SpringApplication.run(Shop.class, args);
        System.out.println("port " + context.getEnvironment().getProperty("local.server.port") + " is open");
    }
}
