/** The {@code mortise} command. It has no Java API. */
module dev.mortise.cli {
  requires com.google.common;
  requires dev.mortise.host;
  requires info.picocli;
  requires java.compiler;
  requires org.apache.maven.resolver;
  requires org.apache.maven.resolver.util;
  requires java.xml;
  requires org.jline.reader;
  requires org.jline.terminal;
  requires org.objectweb.asm;

  opens dev.mortise.cli to
      info.picocli;
}
