package shop;

import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.status;

import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.ExtendWith;
import org.mockito.Mock;
import org.mockito.junit.jupiter.MockitoExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.AutoConfigureMockMvc;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.web.servlet.MockMvc;

@SpringBootTest
@AutoConfigureMockMvc
@ExtendWith(MockitoExtension.class)
@TestMethodOrder(MethodOrderer.MethodName.class)
class ServiceTest {
    @Test
    void aProxyPassesItOn(@Autowired Orders orders) {
        orders.total(99);
    }

    @Test
    void bHandledOnesDoNotStop(@Autowired MockMvc mvc) throws Exception {
        for (int i = 0; i < 20; i++) {
            mvc.perform(get("/hello").param("name", "")).andExpect(status().isNotFound());
        }
    }

    @Test
    void cMockMvcWrapsIt(@Autowired MockMvc mvc) throws Exception {
        mvc.perform(get("/hello").param("name", "bob"));
    }

    @Test
    void dVerifyFails(@Mock Orders mock) {
        mock.total(1);
        verify(mock).total(2);
    }

    @Test
    void eAStubIsUnused(@Mock Orders mock) {
        when(mock.total(1)).thenReturn(5);
    }
}
