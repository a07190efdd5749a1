package dev.mortise.spring.components;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;

class CacheEvictionTest {
  /** These hold names, contexts or what only WebFlux uses. */
  private static final Pattern HARMLESS =
      Pattern.compile("http\\.codec\\..*|beans\\.factory\\.support\\.DefaultListableBeanFactory");

  @Test
  void everyStaticCacheOfThisSpringIsListed() throws Exception {
    List<String> found = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (new File(entry).getName().matches("spring-(?!boot|security).*\\.jar")) {
        found.addAll(cachesIn(entry));
      }
    }

    assertThat(found)
        .contains("core.ResolvableType")
        .filteredOn(name -> !HARMLESS.matcher(name).matches())
        .isSubsetOf(CacheEviction.STATIC_CACHES);
  }

  private static List<String> cachesIn(String jar) throws IOException {
    List<String> found = new ArrayList<>();
    try (ZipFile zip = new ZipFile(jar)) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        byte[] bytes = zip.getInputStream(entry).readAllBytes();
        if (entry.getName().endsWith(".class")
            && new String(bytes, ISO_8859_1).contains("util/ConcurrentReferenceHashMap")
            && makesCacheStatically(bytes)) {
          found.add(
              entry.getName().replaceAll("^org/springframework/|\\.class$", "").replace('/', '.'));
        }
      }
    }
    return found;
  }

  private static boolean makesCacheStatically(byte[] bytes) {
    AtomicBoolean makes = new AtomicBoolean();
    MethodVisitor initializer =
        new MethodVisitor(SpringAsmInfo.ASM_VERSION) {
          @Override
          public void visitTypeInsn(int opcode, String type) {
            makes.compareAndSet(false, type.endsWith("util/ConcurrentReferenceHashMap"));
          }
        };
    new ClassReader(bytes)
        .accept(
            new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
              @Override
              public MethodVisitor visitMethod(
                  int access, String name, String type, String signature, String[] exceptions) {
                return name.equals("<clinit>") ? initializer : null;
              }
            },
            0);
    return makes.get();
  }
}
