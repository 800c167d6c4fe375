package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.VersionedFrame;
import org.jspecify.annotations.Nullable;

/**
 * A frame whose position is known exactly, because it is at a site: a place where the agent has inserted a call to the
 * debugger.
 */
public abstract class SiteFrame implements Frame, VersionedFrame {
    protected final Site site;
    private final ProbeTable table;

    protected SiteFrame(Site site, ProbeTable table) {
        this.site = site;
        this.table = table;
    }

    public Site site() {
        return site;
    }

    /**
     * Returns the bytecode of the frame's method. Call this only if the bytecode of the frame's class has been loaded.
     */
    public MethodCode method() {
        return FramePositions.known(site).get(0).code();
    }

    @Override
    public Object version() {
        return site.owner();
    }

    @Override
    public boolean isOutdated() {
        return table.versions(declaringClass()).indexOf(site.owner()) > 0;
    }

    @Override
    public Class<?> declaringClass() {
        return site.owner().type();
    }

    @Override
    public String methodName() {
        return site.methodName();
    }

    @Override
    public String methodDescriptor() {
        return site.methodDescriptor();
    }

    @Override
    public @Nullable String fileName() {
        return site.owner().fileName();
    }

    @Override
    public int line() {
        return site.line();
    }

    @Override
    public boolean hasNamesFromSource() {
        return hasVariableNames() && method().hasNamesFromSource();
    }
}
