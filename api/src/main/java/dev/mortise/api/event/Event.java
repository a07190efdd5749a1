package dev.mortise.api.event;

import dev.mortise.api.value.Parameter;

/**
 * An event as it is received.
 *
 * @param origin the address that sent it
 * @param payload a value or a structure; the receivers of a broadcast share it
 */
public record Event(Address origin, Parameter payload) {}
