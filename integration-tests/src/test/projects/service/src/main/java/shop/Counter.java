package shop;

import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@SpringBootApplication
@EnableCaching
@RestController
public class Counter {
    @GetMapping("/hello")
    String hello(@RequestParam String name) {
        if (name.isEmpty()) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND);
        }
        return List.of("ann").get(name.length());
    }

    static String total(Orders orders) {
        int total = orders.total(99);
        return "total " + total;
    }

    public static void main(String[] args) {
        System.out.println(total(SpringApplication.run(Counter.class, args).getBean(Orders.class)));
    }
}
