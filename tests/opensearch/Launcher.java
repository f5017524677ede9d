import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.opensearch.analysis.common.CommonAnalysisPlugin;
import org.opensearch.common.settings.Settings;
import org.opensearch.env.Environment;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.transport.Netty4Plugin;

/**
 * Runs the node whose home folder is the one argument, until SIGTERM or the end of standard input.
 *
 * <p>Maven has OpenSearch's jars but not its distribution, so the plugins come from the class path.
 */
public final class Launcher extends Node {
    private Launcher(Environment environment) {
        super(environment, List.of(Netty4Plugin.class, CommonAnalysisPlugin.class), true);
    }

    public static void main(String[] arguments) {
        new Thread(Launcher::exitWithOwner).start();
        try {
            Settings home = Settings.builder().put("path.home", arguments[0]).build();
            Path config = Path.of(arguments[0], "config");
            Launcher node = new Launcher(InternalSettingsPreparer.prepareEnvironment(home, Map.of(), config, null));
            Runtime.getRuntime().addShutdownHook(new Thread(node::shutDown));
            node.start();
        } catch (Throwable failure) {
            failure.printStackTrace();
            Runtime.getRuntime().halt(1);
        }
    }

    /** The pipe closes however the owner ends, even by SIGKILL, so no node is left behind. */
    private static void exitWithOwner() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException broken) {
            broken.printStackTrace();
        }
        System.exit(0);
    }

    private void shutDown() {
        try {
            close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
