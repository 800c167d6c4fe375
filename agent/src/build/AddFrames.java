import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * A step of the build. ASM ships as Java 5 class files, for which the JVM loads and runs its slow, old verifier. Giving
 * them stack map frames takes a tenth off the start-up of a small program, and most of a megabyte off its memory.
 */
final class AddFrames {
    private AddFrames() {}

    public static void main(String[] folder) throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(folder[0]))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                ClassNode node = new ClassNode();
                new ClassReader(Files.readAllBytes(file)).accept(node, 0);
                node.version = Opcodes.V1_8;
                ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
                node.accept(writer);
                Files.write(file, writer.toByteArray());
            }
        }
    }
}
