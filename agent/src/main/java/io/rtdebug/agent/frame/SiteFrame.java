package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.VersionedFrame;
import org.jspecify.annotations.Nullable;

/** A frame whose place is a probe's site. */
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

    /** Only if the bytes of its class are at hand. */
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
