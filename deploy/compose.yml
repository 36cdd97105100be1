# Assay with MinIO, Kafka and Spark on one machine, for a trial. docs/deploying.md says how to use it.
name: assay

x-keys: &keys
  AWS_ACCESS_KEY_ID: assay
  AWS_SECRET_ACCESS_KEY: ${STORAGE_PASSWORD:?Set STORAGE_PASSWORD to at least 8 characters}

services:
  assay:
    build: ..
    # Without users, --public is safe only because the port is bound to this machine.
    command: serve --data /exports --out s3://reports --host 0.0.0.0 --public
    ports: ["127.0.0.1:3000:3000"]
    environment:
      <<: *keys
      AWS_ENDPOINT_URL: http://minio:9000
      AWS_EC2_METADATA_DISABLED: "true"
    volumes: ["./exports:/exports:ro", "assay:/assay"]
    depends_on: [minio]
    restart: on-failure
    stop_grace_period: 30s

  minio:
    image: quay.io/minio/minio:RELEASE.2025-01-20T14-49-07Z
    # A folder at the top is a bucket.
    entrypoint: [sh, -c, "mkdir -p /data/reports && exec minio server /data"]
    environment:
      MINIO_ROOT_USER: assay
      MINIO_ROOT_PASSWORD: ${STORAGE_PASSWORD}
    volumes: ["minio:/data"]

  kafka:
    image: apache/kafka:4.0.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]

  spark:
    image: apache/spark:4.0.1
    environment: *keys
    command: >-
      /opt/spark/bin/spark-submit --master local[*]
      --class org.apache.spark.sql.connect.service.SparkConnectServer
      --packages io.delta:delta-spark_2.13:4.0.0,org.apache.hadoop:hadoop-aws:3.4.1
      --conf spark.jars.ivy=/tmp/ivy
      --conf spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension
      --conf spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog
      --conf spark.sql.shuffle.partitions=8
      --conf spark.hadoop.fs.s3a.endpoint=http://minio:9000
      --conf spark.hadoop.fs.s3a.endpoint.region=us-east-1
      --conf spark.hadoop.fs.s3a.path.style.access=true
    depends_on: [minio]

volumes:
  assay:
  kafka:
  minio:
