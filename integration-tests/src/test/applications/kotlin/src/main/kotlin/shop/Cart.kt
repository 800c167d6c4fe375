package shop

data class Item(val price: Int)

class Cart(private val items: List<Item>) {
    fun total(): Int {
        val item = items.first()
        var total = items.sumOf { it.price }
        return total // @stop
    }
}

fun main() {
    val cart = Cart(listOf(Item(3), Item(4)))
    println("total " + cart.total()) // @caller
}
