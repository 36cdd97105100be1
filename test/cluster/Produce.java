import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Kafka's own client, which most feeds use. For each codec: 2,000 committed messages around 1,000 aborted ones. */
class Produce {
  public static void main(String[] arguments) {
    for (String codec : "none gzip snappy lz4 zstd".split(" ")) {
      Map<String, Object> settings =
          Map.of("bootstrap.servers", arguments[0], "transactional.id", codec, "compression.type", codec,
              "batch.size", 500_000, "linger.ms", 1000);
      try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
        producer.initTransactions();
        for (String part : "before aborted after".split(" ")) {
          producer.beginTransaction();
          for (int n = 0; n < 1000; n++) {
            String message = "{\"id\": \"%s-%s-%d\", \"amount\": 1.25}".formatted(codec, part, n);
            producer.send(new ProducerRecord<>(arguments[1], message));
          }
          producer.flush();
          if (part.equals("aborted")) producer.abortTransaction();
          else producer.commitTransaction();
        }
      }
    }
  }
}
