package org.sparkmolap.base.plan;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import org.jspecify.annotations.Nullable;
import scala.Product;

/** Gives a Java tree node the members that scalac writes for a case class. */
public interface Node extends Product, Serializable {
  /** The constructor's arguments in order, without the children that follow them. */
  List<?> arguments();

  /** The constructor's last arguments: each child on its own. */
  List<?> childArguments();

  @Override
  default int productArity() {
    return arguments().size() + childArguments().size();
  }

  @Override
  default Object productElement(int index) {
    List<?> arguments = arguments();
    return index < arguments.size()
        ? arguments.get(index)
        : childArguments().get(index - arguments.size());
  }

  @Override
  default boolean canEqual(@Nullable Object other) {
    return other != null && other.getClass() == getClass();
  }

  /** Structural equality. */
  static boolean equal(Node node, @Nullable Object other) {
    return node == other
        || (other instanceof Node that
            && node.canEqual(that)
            && node.arguments().equals(that.arguments())
            && node.childArguments().equals(that.childArguments()));
  }

  /** A copy of the node with other children. */
  static <T extends TreeNode<T>, N extends TreeNode<T> & Node> T copy(N node, List<?> children) {
    return node.makeCopy(Stream.concat(node.arguments().stream(), children.stream()).toArray());
  }
}
