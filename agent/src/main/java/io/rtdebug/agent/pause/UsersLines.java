package io.rtdebug.agent.pause;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.site.ProbeDemand;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.agent.weave.MarkSwitch;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes every line of the user's code report to the debugger, so that a thread can be paused at its next line. The
 * lines report only on the threads that a listener, such as {@link Pauses}, asks for.
 *
 * <p>Classes loaded from folders already have a <i>mark</i> on each line: a call of an empty method, which can be woken
 * (redefined) to call the debugger. Classes in jars have no marks, so they are retransformed to add calls to the
 * debugger, named <i>probes</i>, for as long as those calls are needed.
 */
public final class UsersLines implements ProbeDemand {
    /**
     * The most classes from jars to retransform for one request. The limit matters when, for example, the whole program
     * is in jars.
     */
    private static final int MOST_CLASSES = 200;

    private final SiteInterest interest;
    private final LoadedClasses classes;
    private final ProbePolicy policy;
    private final ProbeTable table;
    private final Set<String> jarClasses = ConcurrentHashMap.newKeySet();
    private int users;

    public UsersLines(SiteInterest interest, LoadedClasses classes, ProbePolicy policy, ProbeTable table) {
        this.table = table;
        this.interest = interest;
        this.classes = classes;
        this.policy = policy;
    }

    /** Makes the user's lines report until the returned action is run. The action must be run only once. */
    synchronized Runnable follow(Collection<Thread> threads) {
        if (users++ == 0) {
            policy.add(this);
        }
        probeJarClasses(threads);
        classes.completeMarks();
        // Make the marks empty before waking them, so that waking really redefines them. A redefinition deoptimises a
        // compiled loop, which then checks its marks again in the interpreter.
        interest.settle();
        Runnable unfollow = interest.followEverywhere(false);
        return () -> {
            unfollow.run();
            release();
        };
    }

    /**
     * As {@link #follow}, but only for the methods on a thread's stack, so that other code keeps its speed. Returns
     * null if those methods have no lines that can report, or have more such lines than {@link MarkSwitch#MOST_LISTED}.
     */
    @Nullable
    Runnable followFramesOf(Thread thread) {
        Map<String, Set<String>> methods = Arrays.stream(thread.getStackTrace())
                .collect(Collectors.groupingBy(
                        StackTraceElement::getClassName,
                        Collectors.mapping(StackTraceElement::getMethodName, Collectors.toSet())));
        List<Site> sites = classes.probeable().stream()
                .filter(it -> methods.containsKey(it.getName()) && ClassOrigins.isOwn(it.getProtectionDomain()))
                .flatMap(type -> table.versions(type).stream()
                        .flatMap(version -> methods.getOrDefault(type.getName(), Set.of()).stream()
                                .flatMap(it -> Site.allIn(version, it, "").stream())))
                .filter(Site::entersLine)
                .toList();
        return sites.isEmpty() || sites.size() > MarkSwitch.MOST_LISTED ? null : interest.followOnly(sites);
    }

    /** Turns the woken marks that are no longer needed back into calls of an empty method. */
    void settle() {
        interest.settle();
    }

    private void probeJarClasses(Collection<Thread> threads) {
        Set<String> running = threads.stream()
                .flatMap(it -> Arrays.stream(it.getStackTrace()))
                .map(StackTraceElement::getClassName)
                .collect(Collectors.toSet());
        List<Class<?>> loaded = classes.probeable();
        List<Class<?>> known = loaded.stream().filter(ClassOrigins::isUsers).toList();
        List<Class<?>> candidates = known.isEmpty() ? loaded : known;
        Set<String> packages = candidates.stream()
                .filter(it -> running.contains(it.getName()))
                .map(Class::getPackageName)
                .collect(Collectors.toSet());
        List<Class<?>> chosen = candidates.stream()
                .filter(it -> !ClassOrigins.isOwn(it.getProtectionDomain())
                        && (!known.isEmpty() || packages.contains(it.getPackageName())))
                .sorted(Comparator.comparing((Class<?> it) -> !running.contains(it.getName()))
                        .thenComparing(it -> !packages.contains(it.getPackageName())))
                .limit(MOST_CLASSES)
                .filter(it -> jarClasses.add(ClassOrigins.internalName(it)))
                .toList();
        classes.retransform(chosen);
    }

    private synchronized void release() {
        if (--users == 0) {
            policy.remove(this);
            Set<String> names = Set.copyOf(jarClasses);
            jarClasses.clear();
            if (!names.isEmpty()) {
                classes.reprobe(type -> names.contains(ClassOrigins.internalName(type)));
            }
        }
    }

    boolean isAt(Hit hit) {
        ProbedClass owner = hit.site().owner();
        return hit.site().entersLine()
                && !owner.isJdk()
                && (jarClasses.contains(owner.name()) || ClassOrigins.isUsers(owner.type()));
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        return jarClasses.contains(internalName);
    }

    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        plan.probeEveryMethod();
    }
}
