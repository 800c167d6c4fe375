package shop;

import org.mapstruct.Mapper;

@Mapper
public interface Labels {
    Label of(Item item);
}
