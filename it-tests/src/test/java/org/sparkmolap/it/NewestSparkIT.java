package org.sparkmolap.it;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.tree.ClassNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * The bundle links with the newest Spark. The JVM resolves a reference only when it is reached, so
 * this resolves them all, on paths that no query of the notebooks takes too.
 */
@EnabledIfSystemProperty(
    named = "molap.newest.spark",
    matches = ".+",
    disabledReason = "bin/test installs PySpark, and names its folder in molap.newest.spark")
class NewestSparkIT {
  // The tags of references in a class file's constant pool.
  private static final int FIELD = 9;
  private static final int INTERFACE_METHOD = 11;

  private final Set<String> faults = new TreeSet<>();
  private final Map<Class<?>, Map<String, Integer>> modifiers = new HashMap<>();

  @Test
  void everyClassOfTheBundleLinks() throws IOException {
    Path bundle = Path.of(System.getProperty("molap.bundle"));
    int classes = 0;
    try (URLClassLoader newest = loader(bundle);
        ZipFile jar = new ZipFile(bundle.toFile())) {
      for (ZipEntry entry : Collections.list(jar.entries())) {
        // These link with Iceberg and Delta, which the newest Spark comes without.
        if (entry.getName().endsWith(".class")
            && !entry.getName().matches(".*/mirror/source/(Iceberg|Delta).*")) {
          try (InputStream bytes = jar.getInputStream(entry)) {
            check(new ClassReader(bytes), newest);
            classes++;
          }
        }
      }
    }
    assertThat(classes).isPositive();
    assertThat(faults).isEmpty();
  }

  private void check(ClassReader file, ClassLoader newest) {
    String name = file.getClassName().replace('/', '.');
    try {
      Class<?> type = Class.forName(name, false, newest);
      Class<?> asBuilt = Class.forName(name, false, getClass().getClassLoader());
      // Scala's traits have abstract accessors that javac cannot see and nothing calls.
      Set<String> missing = new TreeSet<>(unimplemented(type));
      missing.removeAll(unimplemented(asBuilt));
      missing.forEach(method -> faults.add(name + " does not implement " + method));
      Set<String> lost = new TreeSet<>(overrides(asBuilt));
      lost.removeAll(overrides(type));
      lost.forEach(method -> faults.add(name + " no longer overrides " + method));
      checkReferences(file, name, newest);
    } catch (ClassNotFoundException | LinkageError e) {
      faults.add(name + ": " + e);
    }
  }

  private void checkReferences(ClassReader file, String name, ClassLoader newest)
      throws ClassNotFoundException {
    char[] buffer = new char[file.getMaxStringLength()];
    for (int item = 1; item < file.getItemCount(); item++) {
      int at = file.getItem(item);
      if (at == 0 || file.readByte(at - 1) < FIELD || file.readByte(at - 1) > INTERFACE_METHOD) {
        continue;
      }
      String owner = file.readClass(at, buffer).replace('/', '.');
      int nameAndType = file.getItem(file.readUnsignedShort(at + 2));
      String member = file.readUTF8(nameAndType, buffer) + file.readUTF8(nameAndType + 2, buffer);
      if (owner.startsWith("java.") || owner.startsWith("[")) {
        continue;
      }
      Class<?> target = Class.forName(owner, false, newest);
      if (members(target).noneMatch(member::equals)) {
        faults.add(name + " refers to " + owner + "." + member);
      }
      int tag = file.readByte(at - 1);
      if (tag != FIELD && target.isInterface() != (tag == INTERFACE_METHOD)) {
        faults.add(name + " calls " + owner + ", which has changed between class and interface");
      }
    }
  }

  private static Set<String> unimplemented(Class<?> type) {
    return Stream.of(type.getMethods())
        .filter(method -> Modifier.isAbstract(method.getModifiers()))
        .filter(method -> !Modifier.isAbstract(type.getModifiers()))
        .map(Method::toString)
        .collect(toSet());
  }

  /** The methods of a class that one of its supertypes declares too. */
  private Set<String> overrides(Class<?> type) {
    Set<String> inherited = supertypes(type).flatMap(this::inheritable).collect(toSet());
    return inheritable(type).filter(inherited::contains).collect(toSet());
  }

  /** What a reference through this class can mean, each as its name and descriptor. */
  private Stream<String> members(Class<?> type) {
    Stream<String> inherited =
        Stream.concat(supertypes(type), Stream.of(Object.class)).flatMap(this::inheritable);
    return Stream.concat(declared(type).keySet().stream(), inherited);
  }

  private static Stream<Class<?>> supertypes(Class<?> type) {
    return Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
        .flatMap(parent -> Stream.concat(Stream.of(parent), supertypes(parent)))
        .distinct();
  }

  private Stream<String> inheritable(Class<?> type) {
    return declared(type).entrySet().stream()
        .filter(member -> !Modifier.isPrivate(member.getValue()))
        .map(Map.Entry::getKey)
        .filter(member -> !member.startsWith("<"));
  }

  /** Read from the class file, since reflection fails on classes with optional dependencies. */
  private Map<String, Integer> declared(Class<?> type) {
    return modifiers.computeIfAbsent(
        type,
        unread -> {
          ClassNode node = new ClassNode();
          String file = "/" + type.getName().replace('.', '/') + ".class";
          try (InputStream bytes = type.getResourceAsStream(file)) {
            new ClassReader(bytes).accept(node, ClassReader.SKIP_CODE);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          Map<String, Integer> members = new HashMap<>();
          node.methods.forEach(method -> members.put(method.name + method.desc, method.access));
          node.fields.forEach(field -> members.put(field.name + field.desc, field.access));
          return members;
        });
  }

  private static URLClassLoader loader(Path bundle) throws IOException {
    List<URL> jars = new ArrayList<>(List.of(bundle.toUri().toURL()));
    try (Stream<Path> files =
        Files.list(Path.of(System.getProperty("molap.newest.spark"), "jars"))) {
      for (Path file : files.toList()) {
        jars.add(file.toUri().toURL());
      }
    }
    return new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }
}
