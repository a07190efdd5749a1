module com.example.embedder {
  requires dev.mortise.host;
}
