package dev.mortise.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * What a build tool says of a project. A folder need not exist.
 *
 * @param outputs the folders of compiled classes and copied resources, in class path order
 * @param sources the folders that are compiled
 * @param resources the folders that are copied
 * @param libraries the JARs that it needs at run time
 * @param manifest the main attributes that its JAR would have
 */
record Project(
    String name,
    List<Path> outputs,
    List<Path> sources,
    List<Path> resources,
    List<Path> libraries,
    Map<String, String> manifest) {}
