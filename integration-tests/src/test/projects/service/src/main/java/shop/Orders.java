package shop;

import java.util.Optional;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

@Service
public class Orders {
    @Cacheable("totals")
    public int total(long id) {
        Optional<Integer> found = id == 1 ? Optional.of(1500) : Optional.empty();
        return found.orElseThrow();
    }
}
