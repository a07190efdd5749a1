/** The {@code mortise} command. It has no Java API. */
module dev.mortise.cli {
  requires dev.mortise.host;
  requires info.picocli;
  requires java.compiler;
  requires org.apache.maven.resolver;
  requires org.apache.maven.resolver.util;
  requires org.jline.reader;
  requires org.jline.terminal;

  opens dev.mortise.cli to
      info.picocli;
}
