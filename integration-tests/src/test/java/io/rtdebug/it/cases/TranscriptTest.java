package io.rtdebug.it.cases;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Tests the transcript checker itself, since a checker that accepted any output would make every case pass. */
class TranscriptTest {
    private final Transcript transcript = Transcript.parse("""
            ~ Stopped
            > 1 +
            . 2
            = 3
            ~ done
            ! secret
            """);

    @Test
    void acceptsTheExpectedOutput() {
        assertThat(transcript.firstFault(answering("$1 ==> 3\ndone\n"))).isEmpty();
    }

    @Test
    void wantsAValueInFull() {
        assertThat(transcript.firstFault(answering("$1 ==> 30\ndone\n"))).contains("after \"1 +\": wanted \"==> 3\"");
    }

    @Test
    void wantsTextsInOrder() {
        assertThat(transcript.firstFault(answering("done\n$1 ==> 3\n"))).contains("after \"1 +\": wanted \"done\"");
    }

    @Test
    void refusesForbiddenText() {
        assertThat(transcript.firstFault(answering("$1 ==> 3\ndone secret\n")))
                .contains("after \"1 +\": must not print \"secret\"");
    }

    @Test
    void refusesAnErrorThatNobodyExpects() {
        assertThat(transcript.firstFault(answering("$1 ==> 3\ndone\nerror: no\n")))
                .contains("after \"1 +\": unexpected \"error: no\"");
    }

    @Test
    void wantsEveryLineEchoed() {
        assertThat(transcript.firstFault("Stopped\nrtdebug> 1 +\n")).contains("the console never echoed \"...> 2\"");
    }

    private static String answering(String answer) {
        return "Stopped\nrtdebug> 1 +\n   ...> 2\n" + answer;
    }
}
