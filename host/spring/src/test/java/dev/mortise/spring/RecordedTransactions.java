package dev.mortise.spring;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;

/** A transaction manager that notes how each transaction ended. */
public final class RecordedTransactions extends AbstractPlatformTransactionManager {
  public final List<String> endings = new CopyOnWriteArrayList<>();

  @Override
  protected Object doGetTransaction() {
    return new Object();
  }

  @Override
  protected void doBegin(Object transaction, TransactionDefinition definition) {}

  @Override
  protected void doCommit(DefaultTransactionStatus status) {
    endings.add("commit");
  }

  @Override
  protected void doRollback(DefaultTransactionStatus status) {
    endings.add("rollback");
  }
}
