package com.example.parcel

import dev.mortise.api.Definitions
import dev.mortise.api.Plugin

data class Parcel(val to: String, val grams: List<Int>, val note: String?)

data class Label(val text: String, val grams: Int)

interface Labels {
  fun label(parcel: Parcel): Label
}

class ParcelPlugin : Plugin, Labels {
  override fun configure(plugin: Definitions) {
    plugin.name("parcel").publish(Labels::class.java, this)
  }

  override fun label(parcel: Parcel) =
    Label(listOfNotNull(parcel.to, parcel.note).joinToString(": "), parcel.grams.sum())
}
