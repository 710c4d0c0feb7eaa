import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.alloy4.Err;
import edu.mit.csail.sdg.alloy4.ErrorWarning;
import edu.mit.csail.sdg.ast.Command;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import kodkod.engine.satlab.SATFactory;

/**
 * The Java half of `scripts/analyzer`. Arguments: SECONDS ALLOW_OVERFLOW LEGACY MODEL...
 *
 * Nothing can stop the Analyzer's solver, so the first timeout ends the process. The rest of that model's commands count
 * as timeouts too, and the script starts again with the next model.
 */
class Analyzer {
    static final long STACK_BYTES = 256L << 20;
    static final String NEW_KEYWORDS =
            "\\b(var|steps|always|eventually|after|until|releases|historically|once|before|since|triggered)\\b";

    final A4Options options = new A4Options();
    long seconds;
    boolean legacy;
    boolean stuck;

    public static void main(String[] arguments) throws Exception {
        Analyzer analyzer = new Analyzer();
        analyzer.seconds = Long.parseLong(arguments[0]);
        analyzer.options.noOverflow = !Boolean.parseBoolean(arguments[1]);
        analyzer.options.solver = SATFactory.get("minisat");
        analyzer.legacy = Boolean.parseBoolean(arguments[2]);
        for (int next = 3; next < arguments.length && !analyzer.stuck; next++) {
            String report = analyzer.report(Path.of(arguments[next]));
            System.out.printf("%n{\"model\": %s, %s}%n", quote(arguments[next]), report);
        }
        System.out.flush();
        Runtime.getRuntime().halt(0);
    }

    String report(Path file) throws InterruptedException {
        StringJoiner warnings = new StringJoiner(", ", "\"warnings\": [", "]");
        A4Reporter reporter = new A4Reporter() {
            @Override
            public void warning(ErrorWarning warning) {
                warnings.add("{\"line\": %d, \"message\": %s}".formatted(warning.pos.y, quote(warning.msg)));
            }
        };
        CompModule model;
        try {
            model = within(seconds + 30, () -> parse(file.toRealPath(), reporter));
        } catch (ExecutionException | TimeoutException failure) {
            int line = failure.getCause() instanceof Err error ? error.pos.y : 0;
            return "\"rejected\": " + reason(failure) + ", \"line\": " + line;
        }
        StringJoiner commands = new StringJoiner(", ", "\"commands\": [", "]");
        for (Command command : model.getAllCommands()) {
            String expect = command.expects < 0 ? "null" : String.valueOf(command.expects);
            long start = System.nanoTime();
            String verdict = verdict(model, command);
            double seconds = (System.nanoTime() - start) / 1e9;
            commands.add("{\"name\": %s, \"check\": %s, \"expect\": %s, \"seconds\": %s, %s}"
                    .formatted(quote(command.label), command.check, expect, seconds, verdict));
        }
        return warnings + ", " + commands;
    }

    /** A name may hold a double quote in Alloy 6, so that stands in for a prime, and marks a name that became a keyword. */
    CompModule parse(Path file, A4Reporter reporter) throws Exception {
        Map<String, String> texts = new HashMap<>();
        if (legacy) {
            texts.put(file.toString(), Files.readString(file).replace('\'', '"').replaceAll(NEW_KEYWORDS, "$1\""));
        }
        return CompUtil.parseEverything_fromFile(reporter, texts, file.toString());
    }

    String verdict(CompModule model, Command command) throws InterruptedException {
        Callable<Boolean> solve = () ->
                TranslateAlloyToKodkod.execute_command(A4Reporter.NOP, model.getAllReachableSigs(), command, options).satisfiable();
        try {
            return "\"verdict\": " + quote(stuck ? "timeout" : within(seconds, solve) ? "sat" : "unsat");
        } catch (TimeoutException late) {
            return "\"verdict\": \"timeout\"";
        } catch (ExecutionException failure) {
            return "\"verdict\": \"error\", \"error\": " + reason(failure);
        }
    }

    <T> T within(long limit, Callable<T> work) throws ExecutionException, TimeoutException, InterruptedException {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(null, task, "analysis", STACK_BYTES).start();
        try {
            return task.get(limit, TimeUnit.SECONDS);
        } finally {
            stuck |= !task.isDone();
        }
    }

    static String reason(Exception failure) {
        return quote(String.valueOf(failure.getCause() == null ? failure : failure.getCause()));
    }

    static String quote(String text) {
        StringBuilder json = new StringBuilder("\"");
        for (char letter : text.toCharArray()) {
            boolean plain = letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
            json.append(plain ? String.valueOf(letter) : "\\u%04x".formatted((int) letter));
        }
        return json.append('"').toString();
    }
}
