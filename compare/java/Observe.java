import java.nio.file.*;
import java.util.*;
import jdk.internal.org.objectweb.asm.*;

/**
 * Runs compiled programs with probes added to their bytecode, and prints each sign that a probe saw.
 * The arguments are the folder of the classes, then the main classes.
 *
 * A line has a class, a place in it, a sign, and `exact` if the program had not yet overflowed, else `wrapped`.
 */
public class Observe extends ClassLoader implements Opcodes {
    /** A program that has passed this many probes is stopped, as it may never end. */
    static final int MAX_PROBES = 20_000;

    static final Set<String> seen = new TreeSet<>();
    static boolean hasOverflowed;
    static int probes;

    final Path folder;

    Observe(Path folder) {
        super(Observe.class.getClassLoader());
        this.folder = folder;
    }

    public static void main(String[] arguments) throws Exception {
        for (String name : Arrays.asList(arguments).subList(1, arguments.length)) {
            hasOverflowed = false;
            probes = 0;
            var main = new Observe(Path.of(arguments[0])).loadClass(name).getMethod("main", String[].class);
            main.setAccessible(true);
            try {
                main.invoke(null, (Object) new String[0]);
            } catch (java.lang.reflect.InvocationTargetException | ExceptionInInitializerError ended) {
                // What was seen up to the exception still counts.
            }
        }
        System.out.println(String.join("\n", seen));
    }

    public static void see(double value, String place) {
        if (++probes > MAX_PROBES) throw new Error("stopped");
        seen.add(place + "\t" + (value < 0 ? "-" : value > 0 ? "+" : "0") + "\t" + (hasOverflowed ? "wrapped" : "exact"));
    }

    /** Does the arithmetic of one instruction, and notes whether it overflows. */
    public static long calculate(long left, long right, int opcode) {
        try {
            return switch (opcode) {
                case LADD -> Math.addExact(left, right);
                case LSUB -> Math.subtractExact(left, right);
                case LMUL -> Math.multiplyExact(left, right);
                default -> right == -1 ? Math.negateExact(left) : left / right;
            };
        } catch (ArithmeticException overflow) {
            long result = opcode == LADD ? left + right : opcode == LSUB ? left - right : opcode == LMUL ? left * right : left / right;
            hasOverflowed = true;
            return result;
        }
    }

    public static int calculate(int left, int right, int opcode) {
        long result = calculate((long) left, right, opcode + LADD - IADD);
        hasOverflowed |= result != (int) result;
        return (int) result;
    }

    @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
        ClassReader reader;
        try {
            reader = new ClassReader(Files.readAllBytes(folder.resolve(name.replace('.', '/') + ".class")));
        } catch (java.io.IOException missing) {
            throw new ClassNotFoundException(name);
        }
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        reader.accept(new ClassVisitor(ASM8, writer) {
            @Override public MethodVisitor visitMethod(int access, String method, String type, String generic, String[] thrown) {
                return new Probes(super.visitMethod(access, method, type, generic, thrown), name, access, method, type);
            }
        }, 0);
        byte[] code = writer.toByteArray();
        return defineClass(name, code, 0, code.length);
    }

    static class Probes extends MethodVisitor {
        final String owner, method;
        final Type type;
        final int access;
        final Deque<String> parameters = new ArrayDeque<>();
        int line, instruction;

        Probes(MethodVisitor next, String owner, int access, String method, String type) {
            super(ASM8, next);
            this.owner = owner;
            this.access = access;
            this.method = method;
            this.type = Type.getMethodType(type);
        }

        /** Shows the value on top of the stack to `see`, and leaves it there. */
        void probe(Type value, String place) {
            if (value.getSort() < Type.CHAR || value.getSort() > Type.DOUBLE) return;
            mv.visitInsn(value.getSize() == 2 ? DUP2 : DUP);
            switch (value.getSort()) {
                case Type.DOUBLE -> {}
                case Type.FLOAT -> mv.visitInsn(F2D);
                case Type.LONG -> mv.visitInsn(L2D);
                default -> mv.visitInsn(I2D);
            }
            mv.visitLdcInsn(place);
            mv.visitMethodInsn(INVOKESTATIC, "Observe", "see", "(DLjava/lang/String;)V", false);
        }

        void probeUse(Type value, String rule) {
            probe(value, owner + "\t" + rule + " " + line + " " + method + instruction++);
        }

        void probeMethod(Type value, String part) {
            boolean isHidden = (access & ACC_SYNTHETIC) != 0 || method.equals("hashCode");
            if (!isHidden) probe(value, owner + "\t" + method + " " + part);
        }

        void calculate(int opcode) {
            mv.visitLdcInsn(opcode);
            mv.visitMethodInsn(INVOKESTATIC, "Observe", "calculate", (opcode - IADD) % 4 == 0 ? "(III)I" : "(JJI)J", false);
        }

        @Override public void visitParameter(String name, int access) {
            parameters.add(access == ACC_SYNTHETIC || name.contains("$") ? "" : name);
        }

        @Override public void visitCode() {
            mv.visitCode();
            int slot = (access & ACC_STATIC) == 0 ? 1 : 0;
            for (Type parameter : type.getArgumentTypes()) {
                String name = parameters.poll();
                mv.visitVarInsn(parameter.getOpcode(ILOAD), slot);
                if (name != null && !name.isEmpty()) probeMethod(parameter, name);
                mv.visitInsn(parameter.getSize() == 2 ? POP2 : POP);
                slot += parameter.getSize();
            }
        }

        @Override public void visitLineNumber(int line, Label start) {
            this.line = line;
        }

        @Override public void visitFieldInsn(int opcode, String holder, String name, String type) {
            String place = holder.replace('/', '.') + "\t" + name;
            boolean isWrite = opcode == PUTFIELD || opcode == PUTSTATIC, isHidden = name.contains("$");
            if (isWrite && !isHidden) probe(Type.getType(type), place);
            mv.visitFieldInsn(opcode, holder, name, type);
            if (!isWrite && !isHidden) probe(Type.getType(type), place);
        }

        @Override public void visitIincInsn(int slot, int amount) {
            mv.visitVarInsn(ILOAD, slot);
            mv.visitLdcInsn(amount);
            calculate(IADD);
            mv.visitVarInsn(ISTORE, slot);
        }

        @Override public void visitIntInsn(int opcode, int operand) {
            if (opcode == NEWARRAY) probeUse(Type.INT_TYPE, "negative-array-size");
            mv.visitIntInsn(opcode, operand);
        }

        @Override public void visitInsn(int opcode) {
            Type[] numbers = {Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE};
            if (opcode >= IRETURN && opcode <= DRETURN) probeMethod(type.getReturnType(), "return");
            if (opcode >= IDIV && opcode <= DREM) probeUse(numbers[(opcode - IDIV) % 4], "division-by-zero");
            if (opcode >= IALOAD && opcode <= SALOAD) probeUse(Type.INT_TYPE, "negative-array-index");
            switch (opcode) {
                case IADD, ISUB, IMUL, IDIV, LADD, LSUB, LMUL, LDIV -> calculate(opcode);
                case INEG -> { mv.visitLdcInsn(-1); calculate(IMUL); }
                case LNEG -> { mv.visitLdcInsn(-1L); calculate(LMUL); }
                default -> mv.visitInsn(opcode);
            }
        }
    }
}
