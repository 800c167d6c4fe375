package io.rtdebug.agent.reload.build;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Reads the compiler settings and dependencies from a Maven POM, its parents and the POMs that it imports. Profiles are
 * not read.
 */
final class Pom {
    private static final Pattern PROPERTY = Pattern.compile("\\$\\{([^}]+)}");
    private static final int MAX_DEPTH = 12;

    /** The {@code <project>} element of this POM, followed by those of its parents, nearest first. */
    private final List<Element> lineage = new ArrayList<>();

    private final Repositories repositories;
    private final int depth;
    private @Nullable List<Pom> imports;

    private Pom(Repositories repositories, int depth) {
        this.repositories = repositories;
        this.depth = depth;
    }

    /** Reads a POM and its parents. Returns null if there is no such file, or it is not XML. */
    static @Nullable Pom read(@Nullable Path file, Repositories repositories) {
        return read(file, repositories, 0);
    }

    private static @Nullable Pom read(@Nullable Path file, Repositories repositories, int depth) {
        Pom pom = new Pom(repositories, depth);
        for (Path next = file; next != null && pom.lineage.size() + depth < MAX_DEPTH; ) {
            Element project = parse(next);
            pom.lineage.addAll(Stream.ofNullable(project).toList());
            next = project == null ? null : pom.parentOf(project, next);
        }
        return pom.lineage.isEmpty() ? null : pom;
    }

    private static @Nullable Element parse(Path file) {
        try (InputStream in = new FileInputStream(file.toFile())) {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            DocumentBuilder parser = factory.newDocumentBuilder();
            parser.setErrorHandler(new DefaultHandler());
            return parser.parse(in).getDocumentElement();
        } catch (IOException | ParserConfigurationException | SAXException unreadable) {
            return null;
        }
    }

    private @Nullable Path parentOf(Element project, Path file) {
        Element parent = all(project, "parent").findFirst().orElse(null);
        if (parent == null) {
            return null;
        }
        String relative = all(parent, "relativePath")
                .map(it -> it.getTextContent().strip())
                .findFirst()
                .orElse("..");
        File beside = new File(file.toFile().getParentFile(), relative);
        beside = beside.isDirectory() ? new File(beside, "pom.xml") : beside;
        Element found = relative.isEmpty() ? null : parse(beside.toPath());
        return found != null && text(found, "artifactId").equals(text(parent, "artifactId"))
                ? beside.toPath()
                : repositories.find(
                        new Artifact(text(parent, "groupId"), text(parent, "artifactId"), text(parent, "version")),
                        "pom");
    }

    /**
     * Returns the elements that a path leads to from the given element.
     *
     * @param path element names separated by slashes; {@code *} matches any name
     */
    private static Stream<Element> all(Element from, String path) {
        Stream<Element> found = Stream.of(from);
        for (String name : path.split("/")) {
            found = found.map(Element::getChildNodes)
                    .flatMap(nodes -> IntStream.range(0, nodes.getLength()).mapToObj(nodes::item))
                    .filter(it -> it instanceof Element
                            && (name.equals("*") || it.getNodeName().equals(name)))
                    .map(Element.class::cast);
        }
        return found;
    }

    private Stream<Element> inherited(String path) {
        return lineage.stream().flatMap(it -> all(it, path));
    }

    private String text(Element from, String path) {
        return all(from, path).map(this::text).findFirst().orElse("");
    }

    private String text(Element element) {
        String text = element.getTextContent().strip();
        for (int round = 0; round < MAX_DEPTH; round++) {
            text = PROPERTY.matcher(text).replaceAll(it -> Matcher.quoteReplacement(property(it.group(1))));
        }
        return text;
    }

    private String property(String name) {
        String ofProject = name.replaceFirst("^project\\.", "").replace('.', '/');
        return Stream.concat(
                        inherited("properties/" + name),
                        name.startsWith("project.") ? inherited(ofProject) : Stream.empty())
                .map(it -> it.getTextContent().strip())
                .findFirst()
                .orElse("");
    }

    /**
     * Returns the dependencies, inherited ones included, that pass a filter.
     *
     * @param wanted the filter, which is given a dependency's scope and whether the dependency is optional
     */
    List<Artifact> dependencies(BiPredicate<String, Boolean> wanted) {
        return inherited("dependencies/dependency")
                .filter(it -> wanted.test(scopeOf(it), text(it, "optional").equals("true")))
                .map(this::artifact)
                .toList();
    }

    private String scopeOf(Element dependency) {
        return Stream.concat(
                        Stream.of(dependency),
                        inherited("dependencyManagement/dependencies/dependency")
                                .filter(it -> text(it, "artifactId").equals(text(dependency, "artifactId"))))
                .map(it -> text(it, "scope"))
                .filter(it -> !it.isEmpty())
                .findFirst()
                .orElse("compile");
    }

    private Artifact artifact(Element named) {
        String group = text(named, "groupId");
        String name = text(named, "artifactId");
        String version = text(named, "version");
        return new Artifact(group, name, version.isEmpty() ? managedVersion(group, name) : version);
    }

    private String managedVersion(String group, String name) {
        return inherited("dependencyManagement/dependencies/dependency")
                .filter(it -> text(it, "artifactId").equals(name)
                        && text(it, "groupId").equals(group))
                .map(it -> text(it, "version"))
                .findFirst()
                .or(() -> imports().stream()
                        .map(it -> it.managedVersion(group, name))
                        .filter(it -> !it.isEmpty())
                        .findFirst())
                .orElse("");
    }

    private List<Pom> imports() {
        if (imports == null) {
            imports = inherited("dependencyManagement/dependencies/dependency")
                    .filter(it -> text(it, "scope").equals("import")
                            && !text(it, "version").isEmpty())
                    .flatMap(it ->
                            Stream.ofNullable(read(repositories.find(artifact(it), "pom"), repositories, depth + 1)))
                    .toList();
        }
        return imports;
    }

    BuildSettings settings() {
        List<Element> compiler = Stream.concat(
                        inherited("build/plugins/plugin"), inherited("build/pluginManagement/plugins/plugin"))
                .filter(it -> text(it, "artifactId").equals("maven-compiler-plugin"))
                .flatMap(it -> Stream.concat(all(it, "configuration"), all(it, "executions/execution/configuration")))
                .toList();
        Function<String, String> setting = name -> Stream.concat(
                        compiler.stream().flatMap(it -> all(it, name)), inherited("properties/maven.compiler." + name))
                .map(this::text)
                .findFirst()
                .orElse("");

        Stream<String> flags = Stream.of(
                setting.apply("parameters").equals("true") ? "-parameters" : "",
                "-proc:" + setting.apply("proc"),
                setting.apply("compilerArgument"));
        Stream<String> arguments =
                compiler.stream().flatMap(it -> all(it, "compilerArgs/*")).map(this::text);
        return new BuildSettings(
                repositories.withDependencies(
                        dependencies((scope, isOptional) -> isOptional || scope.equals("provided"))),
                repositories.withDependencies(compiler.stream()
                        .flatMap(it -> all(it, "annotationProcessorPaths/*"))
                        .map(this::artifact)
                        .toList()),
                Stream.concat(flags, arguments).filter(BuildSettings::matters).toList(),
                setting.apply("release").matches("\\d{1,3}") ? Integer.parseInt(setting.apply("release")) : 0);
    }
}
