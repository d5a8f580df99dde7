import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.nio.file.*;
import java.util.*;
import javax.lang.model.element.*;
import javax.lang.model.type.*;
import javax.tools.*;

/** Prints, for each call and field access in a module's sources, where javac finds the member declared. */
public class Names {
    public static void main(String[] arguments) throws Exception {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<Path> paths = Files.walk(Path.of(arguments[0])).filter(path -> path.toString().endsWith(".java")).toList();
        var files = compiler.getStandardFileManager(null, null, null).getJavaFileObjectsFromPaths(paths);
        var options = List.of("--patch-module", "java.base=" + arguments[0], "-nowarn", "-proc:none");
        JavacTask task = (JavacTask) compiler.getTask(null, null, null, options, null, files);
        var units = task.parse();
        task.analyze();

        Trees trees = Trees.instance(task);
        Map<Element, String> declared = new HashMap<>();
        List<Map.Entry<String, Element>> used = new ArrayList<>();
        for (CompilationUnitTree unit : units) {
            new Scanner(trees, unit, declared, used).scan(unit, null);
        }
        StringBuilder out = new StringBuilder();
        for (var use : used) {
            out.append(use.getKey()).append(' ').append(declared.getOrDefault(use.getValue(), "outside")).append('\n');
        }
        System.out.print(out);
    }

    /** A use is known by where its name ends, and a declaration by the lines that it spans. */
    static class Scanner extends TreePathScanner<Void, Void> {
        final Trees trees;
        final CompilationUnitTree unit;
        final Map<Element, String> declared;
        final List<Map.Entry<String, Element>> used;

        Scanner(Trees trees, CompilationUnitTree unit, Map<Element, String> declared,
                List<Map.Entry<String, Element>> used) {
            this.trees = trees;
            this.unit = unit;
            this.declared = declared;
            this.used = used;
        }

        void declare(Tree tree, Name name) {
            SourcePositions positions = trees.getSourcePositions();
            long start = positions.getStartPosition(unit, tree), end = positions.getEndPosition(unit, tree);
            if (end >= 0) {
                LineMap lines = unit.getLineMap();
                declared.put(trees.getElement(getCurrentPath()), String.join(" ", unit.getSourceFile().getName(),
                        name, "" + lines.getLineNumber(start), "" + lines.getLineNumber(end)));
            }
        }

        void use(Tree tree, Name name) {
            Element member = trees.getElement(getCurrentPath());
            long end = trees.getSourcePositions().getEndPosition(unit, tree);
            boolean isMember = member != null && (member.getKind().isField() || member.getKind() == ElementKind.METHOD);
            if (isMember && end >= 0 && !Set.of("this", "super", "class").contains(name.toString())) {
                long line = unit.getLineMap().getLineNumber(end);
                long column = end - unit.getLineMap().getStartPosition(line) + 1;
                used.add(Map.entry(unit.getSourceFile().getName() + ":" + line + ":" + column, member));
            }
        }

        /** A class outside the sources may extend one inside, but nothing in the sources says so. */
        boolean reaches(TypeMirror from, Element owner) {
            if (!(from instanceof DeclaredType declared && declared.asElement() instanceof TypeElement type)) return false;
            return type == owner || trees.getTree(type) != null
                    && (reaches(type.getSuperclass(), owner) || type.getInterfaces().stream().anyMatch(it -> reaches(it, owner)));
        }

        @Override public Void visitMethod(MethodTree tree, Void none) {
            declare(tree, tree.getName());
            return super.visitMethod(tree, none);
        }

        @Override public Void visitVariable(VariableTree tree, Void none) {
            declare(tree, tree.getName());
            return super.visitVariable(tree, none);
        }

        @Override public Void visitIdentifier(IdentifierTree tree, Void none) {
            use(tree, tree.getName());
            return null;
        }

        @Override public Void visitMemberSelect(MemberSelectTree tree, Void none) {
            var receiver = trees.getTypeMirror(new TreePath(getCurrentPath(), tree.getExpression()));
            Element member = trees.getElement(getCurrentPath());
            if (!(receiver instanceof DeclaredType) || member == null || reaches(receiver, member.getEnclosingElement())) {
                use(tree, tree.getIdentifier());
            }
            return super.visitMemberSelect(tree, none);
        }

        @Override public Void visitAnnotation(AnnotationTree tree, Void none) { return null; }

        @Override public Void visitImport(ImportTree tree, Void none) { return null; }
    }
}
