package io.rtdebug.agent;

import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.pause.Holds;
import io.rtdebug.agent.pause.Pauses;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.Threads;
import org.jspecify.annotations.Nullable;

/** Forwards each request that the console makes about other threads to the part of the agent that handles it. */
final class AgentThreads implements Threads {
    private final Pauses pauses;
    private final Holds holds;
    private final FramePositions positions;

    AgentThreads(Pauses pauses, Holds holds, FramePositions positions) {
        this.pauses = pauses;
        this.holds = holds;
        this.positions = positions;
    }

    @Override
    public @Nullable Stop pause(@Nullable Thread thread) {
        return pauses.pause(thread);
    }

    @Override
    public int cancelPauses() {
        return pauses.cancel();
    }

    @Override
    public void holdOthers(boolean wanted) {
        holds.setWanted(wanted);
    }

    @Override
    public @Nullable String placeHeld(Thread thread) {
        return holds.placeOf(thread);
    }

    @Override
    public String howToProbe(String className) {
        return positions.howToProbe(className);
    }
}
